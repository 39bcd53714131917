-- Proves that Redis takes writes, and returns the number of live workers.
redis.call('ZREMRANGEBYSCORE', workers, '-inf', now)
redis.call('HSET', counters, 'probed_at', now)
return redis.call('ZCARD', workers)
