ALTER TABLE criteria ADD min_detention_h finite NOT NULL DEFAULT 2 CHECK (min_detention_h >= 0);
ALTER TABLE presets ADD min_detention_h finite NOT NULL DEFAULT 2 CHECK (min_detention_h >= 0);
ALTER TABLE zones ADD supplied_elsewhere boolean NOT NULL DEFAULT false;
ALTER TABLE service_reservoirs ADD supplied_elsewhere boolean NOT NULL DEFAULT false;
ALTER TABLE routes ADD start_h finite CHECK (start_h >= 0);
