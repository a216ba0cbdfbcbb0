\set strategy random(1, 4)
CALL check_tables((ARRAY['auto', 'decorrelated', 'host_variable', 'in_memory'])[:strategy]);
