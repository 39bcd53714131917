-- Puts a part back among the waiting, with what it has done so far. Returns the messages to send.
local id, part, holder, checkpoint = ARGV[2], ARGV[3], ARGV[4], ARGV[5]
if redis.call('HGET', data_key(id), 'holder:' .. part) ~= holder then return {} end
if redis.call('ZREM', leases, id .. ':' .. part) == 0 then return {} end
local job = load(id)
redis.call('HSET', data_key(id), 'checkpoint:' .. part, checkpoint)
redis.call('HINCRBY', data_key(id), 'attempts:' .. part, -1) -- the next turn goes on with this attempt
add_waiting(job, part)
send_to_back(job)
return {job.queue}
