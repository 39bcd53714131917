-- Makes the holder's lease, if it still has one, end `lease_ms` from now. It is removed first, for a full Redis.
local holder, lease_ms = ARGV[2], ARGV[3]
for _, member in ipairs(redis.call('ZRANGE', leases, 0, -1)) do
  local id, part = split(member)
  if redis.call('HGET', data_key(id), 'holder:' .. part) == holder then
    redis.call('ZREM', leases, member)
    redis.call('ZADD', leases, now + lease_ms, member)
  end
end
