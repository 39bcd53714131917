-- Whether a running part is still wanted, and whether another job waits for a worker.
local id, part = ARGV[2], ARGV[3]
if redis.call('HEXISTS', data_key(id), 'attempts:' .. part) == 0 then return 'unwanted' end
local others = -redis.call('ZCARD', ready_key(id))
for _, queue in ipairs(QUEUES) do others = others + redis.call('ZCARD', waiting_key(queue)) end
return others > 0 and 'others_wait' or 'alone'
