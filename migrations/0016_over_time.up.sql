ALTER TABLE criteria ADD fire_duration_h finite NOT NULL DEFAULT 2 CHECK (fire_duration_h >= 0);
ALTER TABLE presets ADD fire_duration_h finite NOT NULL DEFAULT 2 CHECK (fire_duration_h >= 0);
ALTER TABLE zones ADD pattern bigint;
ALTER TABLE cases ADD "hour" finite CHECK ("hour" >= 0);
