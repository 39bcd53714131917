-- Returns the commands that this user may not run with the given arguments.
local refused = {}
for command, call in pairs(cjson.decode(ARGV[2])) do
  if not redis.acl_check_cmd(unpack(call)) then table.insert(refused, command) end
end
return refused
