CREATE TABLE service_reservoirs (
    LIKE versioned_row INCLUDING ALL,
    id              text NOT NULL CHECK (id <> ''),
    node            bigint,
    floor_level_m   finite NOT NULL,
    top_level_m     finite NOT NULL,
    capacity_m3     finite CHECK (capacity_m3 > 0),
    existing        boolean NOT NULL,
    pattern         bigint,
    inflow_from_h   finite NOT NULL CHECK (inflow_from_h >= 0),
    fire_hours      finite NOT NULL CHECK (fire_hours >= 0),
    breakdown_hours finite NOT NULL CHECK (breakdown_hours >= 0)
);
CALL keep_versions('service_reservoirs', 'lines', 'id');

CREATE TABLE routes (
    LIKE versioned_row INCLUDING ALL,
    id                      text NOT NULL CHECK (id <> ''),
    kind                    text NOT NULL CHECK (kind IN ('pumped', 'gravity', 'free-flow')),
    draws_from              bigint,
    source_low_m            finite,
    source_high_m           finite,
    delivers_to             bigint,
    delivery_level_m        finite,
    flow_lps                finite CHECK (flow_lps > 0),
    hours                   finite NOT NULL CHECK (hours > 0),
    raw_water               boolean NOT NULL,
    material                text NOT NULL,
    nominal_mm              finite CHECK (nominal_mm > 0),
    size                    text NOT NULL,
    cover_m                 finite NOT NULL CHECK (cover_m >= 0),
    twin                    boolean NOT NULL,
    formula                 text NOT NULL CHECK (formula IN ('hazen-williams', 'modified-hazen-williams', 'colebrook', 'barr', 'swamee-jain', 'smooth', 'rough', 'laminar', 'power-law', 'darcy-new', 'darcy-old', 'manning', 'strickler', 'chezy')),
    roughness               finite CHECK (roughness > 0),
    temperature_c           finite NOT NULL CHECK (temperature_c >= 0),
    minor_loss              finite NOT NULL CHECK (minor_loss >= 0),
    max_pressure_m          finite CHECK (max_pressure_m > 0),
    pressure_break          text NOT NULL CHECK (pressure_break IN ('tanks', 'valves', 'none')),
    air_valve_spacing_m     finite NOT NULL CHECK (air_valve_spacing_m > 0),
    line_valve_spacing_m    finite NOT NULL CHECK (line_valve_spacing_m > 0),
    pump_model              text NOT NULL,
    duty_pumps              finite CHECK (duty_pumps > 0),
    standby_pumps           integer NOT NULL CHECK (standby_pumps >= 0),
    pump_adjustment         text NOT NULL CHECK (pump_adjustment IN ('any', 'trim', 'speed', 'none')),
    pump_level_m            finite,
    suction_loss_m          finite NOT NULL CHECK (suction_loss_m >= 0),
    efficiency_percent      finite NOT NULL CHECK (efficiency_percent > 0),
    start_s                 finite NOT NULL CHECK (start_s >= 0),
    inertia_kgm2            finite CHECK (inertia_kgm2 >= 0),
    protection              text NOT NULL CHECK (protection IN ('auto', 'none', 'air-vessel', 'surge-tank', 'not-analysed')),
    vessel_m3               finite CHECK (vessel_m3 > 0),
    surge_tank_area_m2      finite CHECK (surge_tank_area_m2 > 0),
    closure_s               finite CHECK (closure_s >= 0),
    closure_law             text NOT NULL CHECK (closure_law IN ('flow', 'opening')),
    surge_min_pressure_m    finite NOT NULL,
    surge_allowance_percent finite NOT NULL CHECK (surge_allowance_percent >= 0),
    shape                   text NOT NULL CHECK (shape IN ('trapezoid', 'rectangle', 'circle', 'horseshoe')),
    lining                  text NOT NULL,
    slope_m_km              finite CHECK (slope_m_km > 0),
    width_m                 finite CHECK (width_m > 0),
    height_m                finite CHECK (height_m > 0),
    side_slope              finite NOT NULL CHECK (side_slope >= 0),
    freeboard_m             finite NOT NULL CHECK (freeboard_m >= 0),
    strickler               finite CHECK (strickler > 0),
    chezy_c                 finite CHECK (chezy_c > 0)
);
CALL keep_versions('routes', 'lines', 'id');

CREATE TABLE stations (
    LIKE versioned_row INCLUDING ALL,
    route      bigint NOT NULL,
    chainage_m finite NOT NULL,
    ground_m   finite NOT NULL,
    pipe_m     finite,
    x          finite,
    y          finite
);
CALL keep_versions('stations', 'lines', 'route, chainage_m');

CREATE TABLE offtakes (
    LIKE versioned_row INCLUDING ALL,
    route          bigint NOT NULL,
    chainage_m     finite NOT NULL,
    name           text NOT NULL,
    flow_lps       finite NOT NULL CHECK (flow_lps >= 0),
    min_pressure_m finite CHECK (min_pressure_m >= 0)
);
CALL keep_versions('offtakes', 'lines', 'route, chainage_m');
