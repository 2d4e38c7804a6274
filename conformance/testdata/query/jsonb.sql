-- JSONB has SQLite's bytes, and every JSON function reads it.

CREATE TABLE doc (id INTEGER PRIMARY KEY, body BLOB);

INSERT INTO doc VALUES (1, jsonb('{"tier":"gold","tags":[1,2.5,null]}')), (2, jsonb('{tier:''tin'',n:0x1F}')), (3, CAST('{"tier":"text"}' AS BLOB));

SELECT id, hex(body), json(body), body ->> 'tier', json_valid(body), json_valid(body, 8) FROM doc ORDER BY id;
--> 1, 'CC17477469657247676F6C6447746167737B133135322E3500', '{"tier":"gold","tags":[1,2.5,null]}', 'gold', 0, 1
--> 2, 'CC1047746965723774696E176E4430783146', '{"tier":"tin","n":31}', 'tin', 0, 1
--> 3, '7B2274696572223A2274657874227D', '{"tier":"text"}', 'text', 1, 0

UPDATE doc SET body = jsonb_set(body, '$.tier', 'ore', '$.more.list[#]', jsonb_array(1, 'a'));

SELECT hex(body), body -> '$.more', hex(jsonb_extract(body, '$.more')), hex(jsonb_remove(body, '$.more')) FROM doc ORDER BY id;
--> 'CC284774696572CA036F726547746167737B133135322E35004A6D6F7265BC4A6C6973745B4B13311761', '{"list":[[1,"a"]]}', 'BC4A6C6973745B4B13311761', 'CC174774696572CA036F726547746167737B133135322E3500'
--> 'CC2147746965723A6F7265176E44307831464A6D6F7265BC4A6C6973745B4B13311761', '{"list":[[1,"a"]]}', 'BC4A6C6973745B4B13311761', 'CC1047746965723A6F7265176E4430783146'
--> 'CC1B4774696572CA036F72654A6D6F7265BC4A6C6973745B4B13311761', '{"list":[[1,"a"]]}', 'BC4A6C6973745B4B13311761', 'AC4774696572CA036F7265'

SELECT hex(jsonb_patch(body, '{"tier":null,"more":{"list":7}}')) FROM doc ORDER BY id;
--> 'CC1E47746167737B133135322E35004A6D6F7265BC4A6C697374E30000000137'
--> 'CC18176E44307831464A6D6F7265BC4A6C697374E30000000137'
--> 'CC114A6D6F7265BC4A6C697374E30000000137'

SELECT hex(jsonb_group_array(id ORDER BY id)), hex(jsonb_group_object('k' || id, body -> 'tier' ORDER BY id)) FROM doc;
--> '6B133113321333', 'CC15276B31376F7265276B32376F7265276B33376F7265'

SELECT hex(jsonb_group_array(id)), hex(jsonb_group_object(id, id)) FROM doc WHERE id > 9;
--> '0B', '0C'

SELECT id, hex(jsonb_group_array(id) OVER (ORDER BY id ROWS 1 PRECEDING)) FROM doc ORDER BY id;
--> 1, '2B1331'
--> 2, '4B13311332'
--> 3, '4B13321333'

SELECT e.key, typeof(e.value), e.type, e.id FROM doc, jsonb_each(body) e WHERE doc.id = 1 ORDER BY e.id;
--> 'tier', 'text', 'text', 2
--> 'tags', 'blob', 'array', 12
--> 'more', 'blob', 'object', 25

SELECT t.fullkey, t.value FROM doc, json_tree(body) t WHERE doc.id = 2 ORDER BY t.id;
--> '$', '{"tier":"ore","n":31,"more":{"list":[[1,"a"]]}}'
--> '$.tier', 'ore'
--> '$.n', 31
--> '$.more', '{"list":[[1,"a"]]}'
--> '$.more.list', '[[1,"a"]]'
--> '$.more.list[0]', '[1,"a"]'
--> '$.more.list[0][0]', 1
--> '$.more.list[0][1]', 'a'

SELECT json(x'2b2331');
--! error malformed JSON

SELECT jsonb_array(x'ff');
--! error JSON cannot hold BLOB values
