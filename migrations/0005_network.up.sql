CREATE TABLE options (
    LIKE versioned_row INCLUDING ALL,
    formula                 text NOT NULL CHECK (formula IN ('hazen-williams', 'modified-hazen-williams', 'colebrook', 'epanet-darcy-weisbach', 'epanet-manning')),
    temperature_c           finite NOT NULL CHECK (temperature_c >= 0),
    relative_viscosity      finite NOT NULL CHECK (relative_viscosity > 0),
    specific_gravity        finite NOT NULL CHECK (specific_gravity > 0),
    demand_multiplier       finite NOT NULL CHECK (demand_multiplier >= 0),
    default_pattern         bigint,
    pressure_driven         boolean NOT NULL,
    zero_flow_pressure_m    finite NOT NULL CHECK (zero_flow_pressure_m >= 0),
    required_pressure_m     finite NOT NULL CHECK (required_pressure_m >= 0),
    pressure_exponent       finite NOT NULL CHECK (pressure_exponent > 0),
    emitter_exponent        finite NOT NULL CHECK (emitter_exponent > 0),
    emitter_backflow        boolean NOT NULL,
    duration_h              finite NOT NULL CHECK (duration_h >= 0),
    hydraulic_step_min      finite NOT NULL CHECK (hydraulic_step_min > 0),
    pattern_step_min        finite NOT NULL CHECK (pattern_step_min > 0),
    pattern_start_h         finite NOT NULL CHECK (pattern_start_h >= 0),
    report_step_min         finite NOT NULL CHECK (report_step_min > 0),
    report_start_h          finite NOT NULL CHECK (report_start_h >= 0),
    rule_step_min           finite CHECK (rule_step_min > 0),
    clock_start_h           finite NOT NULL CHECK (clock_start_h >= 0),
    pump_efficiency_percent finite NOT NULL CHECK (pump_efficiency_percent > 0),
    energy_price_per_kwh    finite NOT NULL CHECK (energy_price_per_kwh >= 0),
    price_pattern           bigint,
    demand_charge_per_kw    finite NOT NULL CHECK (demand_charge_per_kw >= 0),
    file_units              text NOT NULL CHECK (file_units IN ('LPS', 'LPM', 'MLD', 'CMH', 'CMD', 'CMS', 'GPM', 'CFS', 'MGD', 'IMGD', 'AFD')),
    file_pressure           text NOT NULL CHECK (file_pressure IN ('', 'METERS', 'PSI', 'KPA', 'BAR', 'FEET')),
    title                   text NOT NULL
);
CALL keep_versions('options', 'lines', '');

CREATE TABLE nodes (
    LIKE versioned_row INCLUDING ALL,
    id              text NOT NULL CHECK (id <> ''),
    kind            text NOT NULL CHECK (kind IN ('junction', 'reservoir', 'tank')),
    elevation_m     finite NOT NULL,
    x               finite,
    y               finite,
    demand_lps      finite NOT NULL,
    category        text NOT NULL,
    pattern         bigint,
    emitter_lps     finite NOT NULL CHECK (emitter_lps >= 0),
    zone            bigint,
    population      finite CHECK (population >= 0),
    plots           finite CHECK (plots >= 0),
    initial_level_m finite CHECK (initial_level_m >= 0),
    min_level_m     finite CHECK (min_level_m >= 0),
    max_level_m     finite CHECK (max_level_m >= 0),
    tank_diameter_m finite CHECK (tank_diameter_m >= 0),
    min_volume_m3   finite CHECK (min_volume_m3 >= 0),
    volume_curve    bigint,
    overflow        boolean NOT NULL,
    fire            boolean NOT NULL,
    fire_flow_lps   finite CHECK (fire_flow_lps > 0),
    min_pressure_m  finite,
    max_pressure_m  finite,
    tag             text NOT NULL,
    comment         text NOT NULL
);
CALL keep_versions('nodes', 'lines', 'id');

CREATE TABLE demands (
    LIKE versioned_row INCLUDING ALL,
    node       bigint NOT NULL,
    number     integer NOT NULL CHECK (number >= 0),
    demand_lps finite NOT NULL,
    pattern    bigint,
    category   text NOT NULL
);
CALL keep_versions('demands', 'lines', 'node, number');

CREATE TABLE pipes (
    LIKE versioned_row INCLUDING ALL,
    id                 text NOT NULL CHECK (id <> ''),
    "from"             bigint NOT NULL,
    "to"               bigint NOT NULL,
    length_m           finite NOT NULL CHECK (length_m > 0),
    status             text NOT NULL CHECK (status IN ('open', 'closed', 'check-valve')),
    length_drawn       boolean NOT NULL,
    sizing             text NOT NULL CHECK (sizing IN ('auto', 'chosen', 'existing')),
    size               text NOT NULL,
    diameter_mm        finite CHECK (diameter_mm > 0),
    material           text NOT NULL,
    may_parallel       boolean NOT NULL,
    hazen_c            finite CHECK (hazen_c > 0),
    k_mm               finite CHECK (k_mm >= 0),
    manning_n          finite CHECK (manning_n > 0),
    modified_c         finite CHECK (modified_c > 0),
    minor_loss         finite NOT NULL CHECK (minor_loss >= 0),
    leak_area_mm2      finite NOT NULL CHECK (leak_area_mm2 >= 0),
    leak_expansion_mm2 finite NOT NULL CHECK (leak_expansion_mm2 >= 0),
    assumed_flow_lps   finite,
    tag                text NOT NULL,
    comment            text NOT NULL,
    vertices           double precision[] NOT NULL,
    CHECK ("from" <> "to"),
    CHECK ((sizing = 'auto') = (size = '' AND diameter_mm IS NULL))
);
CALL keep_versions('pipes', 'lines', 'id');

CREATE TABLE pumps (
    LIKE versioned_row INCLUDING ALL,
    id                   text NOT NULL CHECK (id <> ''),
    "from"               bigint NOT NULL,
    "to"                 bigint NOT NULL,
    status               text NOT NULL CHECK (status IN ('open', 'closed')),
    curve                bigint,
    power_kw             finite CHECK (power_kw > 0),
    speed                finite NOT NULL CHECK (speed >= 0),
    speed_pattern        bigint,
    pump_model           text NOT NULL,
    duty_pumps           finite CHECK (duty_pumps > 0),
    standby_pumps        integer NOT NULL CHECK (standby_pumps >= 0),
    pump_adjustment      text NOT NULL CHECK (pump_adjustment IN ('any', 'trim', 'speed', 'none')),
    pump_level_m         finite,
    suction_loss_m       finite NOT NULL CHECK (suction_loss_m >= 0),
    duty_flow_lps        finite CHECK (duty_flow_lps > 0),
    hours                finite NOT NULL CHECK (hours > 0),
    efficiency_curve     bigint,
    energy_price_per_kwh finite CHECK (energy_price_per_kwh >= 0),
    price_pattern        bigint,
    tag                  text NOT NULL,
    comment              text NOT NULL,
    vertices             double precision[] NOT NULL
);
CALL keep_versions('pumps', 'lines', 'id');

CREATE TABLE valves (
    LIKE versioned_row INCLUDING ALL,
    id          text NOT NULL CHECK (id <> ''),
    "from"      bigint NOT NULL,
    "to"        bigint NOT NULL,
    kind        text NOT NULL CHECK (kind IN ('prv', 'psv', 'pbv', 'fcv', 'tcv', 'gpv', 'pcv')),
    diameter_mm finite NOT NULL CHECK (diameter_mm > 0),
    status      text NOT NULL CHECK (status IN ('active', 'open', 'closed')),
    minor_loss  finite NOT NULL CHECK (minor_loss >= 0),
    setting_m   finite,
    setting_lps finite,
    setting     finite,
    curve       bigint,
    tag         text NOT NULL,
    comment     text NOT NULL,
    vertices    double precision[] NOT NULL
);
CALL keep_versions('valves', 'lines', 'id');

CREATE TABLE patterns (
    LIKE versioned_row INCLUDING ALL,
    id          text NOT NULL CHECK (id <> ''),
    comment     text NOT NULL,
    multipliers double precision[] NOT NULL
);
CALL keep_versions('patterns', 'lines', 'id');

CREATE TABLE curves (
    LIKE versioned_row INCLUDING ALL,
    id         text NOT NULL CHECK (id <> ''),
    kind       text NOT NULL CHECK (kind IN ('pump', 'efficiency', 'volume', 'headloss', 'valve', 'other')),
    comment    text NOT NULL,
    flows_lps  double precision[] NOT NULL,
    heads_m    double precision[] NOT NULL,
    volumes_m3 double precision[] NOT NULL,
    x          double precision[] NOT NULL,
    y          double precision[] NOT NULL
);
CALL keep_versions('curves', 'lines', 'id');

CREATE TABLE controls (
    LIKE versioned_row INCLUDING ALL,
    id          text NOT NULL CHECK (id <> ''),
    link        bigint NOT NULL,
    status      text NOT NULL CHECK (status IN ('', 'open', 'closed')),
    setting_m   finite,
    setting_lps finite,
    setting     finite,
    "trigger"   text NOT NULL CHECK ("trigger" IN ('above', 'below', 'time', 'clock-time')),
    node        bigint,
    level_m     finite,
    pressure_m  finite,
    hours       finite CHECK (hours >= 0),
    disabled    boolean NOT NULL,
    comment     text NOT NULL
);
CALL keep_versions('controls', 'lines', 'id');

CREATE TABLE rules (
    LIKE versioned_row INCLUDING ALL,
    id       text NOT NULL CHECK (id <> ''),
    priority finite NOT NULL,
    disabled boolean NOT NULL,
    comment  text NOT NULL
);
CALL keep_versions('rules', 'lines', 'id');

CREATE TABLE rule_clauses (
    LIKE versioned_row INCLUDING ALL,
    "rule"     bigint NOT NULL,
    number     integer NOT NULL CHECK (number >= 0),
    word       text NOT NULL CHECK (word IN ('if', 'or', 'then', 'else')),
    node       bigint,
    link       bigint,
    attribute  text NOT NULL CHECK (attribute IN ('level', 'head', 'pressure', 'demand', 'fill-time', 'drain-time', 'flow', 'status', 'setting', 'time', 'clock-time')),
    relation   text NOT NULL CHECK (relation IN ('=', '<>', '<', '<=', '>', '>=')),
    status     text NOT NULL CHECK (status IN ('', 'open', 'closed', 'active')),
    head_m     finite,
    pressure_m finite,
    flow_lps   finite,
    "value"    finite
);
CALL keep_versions('rule_clauses', 'lines', 'rule, number');

CREATE TABLE kept_sections (
    LIKE versioned_row INCLUDING ALL,
    id     text NOT NULL CHECK (id <> ''),
    "text" text NOT NULL
);
CALL keep_versions('kept_sections', 'lines', 'id');
