-- Moves the end of a lease that is still held.
if redis.call('ZREM', leases, ARGV[2]) == 1 then redis.call('ZADD', leases, now + ARGV[3], ARGV[2]) end
