-- Records a part's outcome once, however often it ran. Returns whether this was that once.
local id, part, solved, failed = ARGV[2], ARGV[3], ARGV[4], ARGV[5]
local job = load(id)
if not is_open(job) or redis.call('HDEL', data_key(id), 'input:' .. part) == 0 then return 0 end
drop_part(job, part)
redis.call('HDEL', data_key(id), 'attempts:' .. part)
redis.call('HINCRBY', counters, 'rows_solved', solved)
redis.call('HINCRBY', counters, 'rows_failed', failed)

if job.kind ~= 'batch' then
  redis.call('HSET', job_key(id), ARGV[6], ARGV[7])
  finish(job, ARGV[6] == 'result' and 'succeeded' or 'failed')
  return 1
end
for i = 6, #ARGV, 2 do redis.call('HSET', data_key(id), ARGV[i] .. ':' .. part, ARGV[i + 1]) end
redis.call('HINCRBY', job_key(id), 'rows_solved', solved)
redis.call('HINCRBY', job_key(id), 'rows_failed', failed)
redis.call('HINCRBY', backlog, id, -(solved + failed))
if redis.call('HINCRBY', job_key(id), 'parts_left', -1) == 0 then finish(job, 'succeeded') end
return 1
