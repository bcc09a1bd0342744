ALTER TABLE settings
    ADD existing_revision integer CHECK (existing_revision > 0),
    ADD existing_margin_m finite NOT NULL DEFAULT 1 CHECK (existing_margin_m >= 0),
    ADD existing_margin_percent finite NOT NULL DEFAULT 5 CHECK (existing_margin_percent >= 0);
