package io.actorboot.durable.internal.store;

import java.security.SecureRandom;
import java.util.concurrent.atomic.AtomicLong;

/** Gives numbers that are never used again: each JVM counts up from a random place among 2^62. Safe on any thread. */
public final class Marks {

    private static final AtomicLong NEXT = new AtomicLong(1 + (new SecureRandom().nextLong() >>> 2));

    private Marks() {}

    public static long next() {
        return NEXT.getAndIncrement();
    }
}
