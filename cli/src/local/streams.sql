-- Dynoxide reads all of a stream's records to number the next one, and never drops any. Without
-- these two, each write would be slower than the last.
CREATE INDEX IF NOT EXISTS stream_order ON _stream_records (table_name, CAST(sequence_number AS INTEGER));

-- A job whose record is dropped before it is read stays due for the sweeper.
CREATE TRIGGER IF NOT EXISTS stream_trim AFTER INSERT ON _stream_records WHEN new.id % 1000 = 0
BEGIN
    DELETE FROM _stream_records WHERE id < new.id - 20000;
END;
