ALTER TABLE criteria ADD fire_above_people finite NOT NULL DEFAULT 0 CHECK (fire_above_people >= 0);
ALTER TABLE presets ADD fire_above_people finite NOT NULL DEFAULT 0 CHECK (fire_above_people >= 0);
ALTER TABLE office ADD energy_price_per_kwh finite NOT NULL DEFAULT 0.12 CHECK (energy_price_per_kwh >= 0);

-- The edition of the standard presets that the catalogue has been given. The program brings it up to date.
ALTER TABLE catalogues ADD presets_edition integer NOT NULL DEFAULT 1;
