package io.actorboot.internal.timer;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets the runtime's own code outlast an {@link OutOfMemoryError}. Safe on any thread.
 *
 * <p>Code that must not give up, such as queueing a process or telling a supervisor, catches the error, calls {@link
 * #pause} and tries again. Waiting is not always enough: if a mailbox has filled the heap, its process needs a little
 * memory before it can free any. So the JVM has a small reserve. It is released in parts, at intervals that double,
 * because the threads that have filled the heap may well take the first parts too.
 *
 * <p>A handler of the error must not allocate. Even the first use of a string literal or a lambda allocates.
 */
public final class OutOfMemory {

    private static final long MAX_HEAP = Runtime.getRuntime().maxMemory();

    /** Each attempt may cause a full collection, and a JVM that does nothing but collect refuses all allocations. */
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(40);

    private static final long FIRST_RELEASE_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final long RECENT_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final int ROOM_BYTES = 32 << 10;
    private static final int ROOM_ATTEMPTS = 10;

    /** How often a task is run if it always runs out of memory, although there is room for other work. */
    private static final int TASK_ATTEMPTS = 20;

    /** A part of the reserve fills most of a G1 region, because G1 needs a whole free region for new objects. */
    private static final int PART_BYTES =
            (int) Math.min(MAX_HEAP / 200, Math.clamp(2 * Long.highestOneBit(MAX_HEAP / 2_048 - 1), 1 << 20, 32 << 20))
                    - 1_024;

    private static final AtomicReferenceArray<byte @Nullable []> RESERVE = new AtomicReferenceArray<>(6);

    private static final long NEVER = System.nanoTime() - RECENT_NANOS;

    // Like the heap, this state belongs to the JVM and not to a node.
    private static final AtomicLong LAST_SEEN = new AtomicLong(NEVER);
    private static final AtomicLong LAST_RELEASE = new AtomicLong(LAST_SEEN.get());

    /** Holds a trial allocation for a moment, so that the compiler cannot remove the allocation. */
    private static final AtomicReference<byte @Nullable []> ROOM = new AtomicReference<>();

    static {
        // Linking a call allocates, so the calls that follow an error are made once beforehand.
        record(new IllegalStateException());
        RESERVE.set(0, RESERVE.get(0));
        ROOM.set(null);
        LockSupport.parkNanos(0);
        boolean unused = Thread.currentThread().isVirtual();
    }

    private OutOfMemory() {}

    /** Makes the parts of the reserve that are missing, as far as plenty of memory is free. */
    public static void refillReserve() {
        for (int part = RESERVE.length() - 1; part >= 0; part--) {
            if (RESERVE.get(part) == null && freeBytes() > 16L * PART_BYTES) {
                RESERVE.set(part, new byte[PART_BYTES]);
            }
        }
    }

    private static long freeBytes() {
        Runtime jvm = Runtime.getRuntime();
        return MAX_HEAP - jvm.totalMemory() + jvm.freeMemory();
    }

    /** Returns whether more than three quarters of the heap are in use. Garbage counts as in use. */
    public static boolean isHeapShort() {
        return freeBytes() < MAX_HEAP / 4;
    }

    /** Takes note of the error if it is an {@link OutOfMemoryError}, and returns whether it is. */
    public static boolean record(Throwable thrown) {
        if (thrown instanceof OutOfMemoryError) {
            record();
            return true;
        }
        return false;
    }

    /** Takes note that memory has run out. */
    public static void record() {
        long now = System.nanoTime();
        LAST_SEEN.set(now);

        int part = 0;
        while (part < RESERVE.length() && RESERVE.get(part) == null) {
            part++;
        }
        long last = LAST_RELEASE.get();
        if (part < RESERVE.length()
                && now - last >= FIRST_RELEASE_INTERVAL_NANOS << part
                && LAST_RELEASE.compareAndSet(last, now)) {
            RESERVE.set(part, null);
        }
    }

    /** Returns whether memory may have run out at some time. The JDK's own threads do not report that here. */
    public static boolean mayHaveHappened() {
        return LAST_SEEN.get() != NEVER || isHeapShort();
    }

    private static boolean isRecent() {
        return System.nanoTime() - LAST_SEEN.get() < RECENT_NANOS;
    }

    /** Takes note of an {@link OutOfMemoryError}, and waits a moment before the caller tries again. It never throws. */
    public static void pause() {
        record();
        sleep();
    }

    /** Like {@link #pause}, for a loop that goes on after any error. */
    public static void pauseAfter(Throwable thrown) {
        record(thrown);
        sleep();
    }

    @SuppressWarnings("ThreadPriorityCheck") // the JDK can lose a virtual thread in a timed wait
    private static void sleep() {
        try {
            if (Thread.currentThread().isVirtual()) {
                for (long start = System.nanoTime(); System.nanoTime() - start < PAUSE_NANOS / 4; ) {
                    Thread.onSpinWait();
                }
                Thread.yield();
            } else {
                LockSupport.parkNanos(PAUSE_NANOS);
            }
        } catch (OutOfMemoryError again) {
            record();
        }
    }

    /**
     * If memory has just run out, waits a while for some to be free, and returns false if none is. Call it before work
     * that cannot be repeated if it fails halfway. It never throws.
     */
    public static boolean awaitRoom() {
        for (int attempt = 0; attempt < ROOM_ATTEMPTS; attempt++) {
            try {
                if (isRecent()) {
                    ROOM.set(new byte[ROOM_BYTES]);
                    ROOM.set(null);
                }
                return true;
            } catch (OutOfMemoryError e) {
                pause();
            }
        }
        return false;
    }

    /**
     * Runs the action for each item, and repeats it for an item if memory runs out. The action is the first argument,
     * so that it has been made before the items are taken from their owner.
     */
    public static <T> void forEach(Consumer<T> action, List<T> items) {
        for (int done = 0; done < items.size(); ) {
            try {
                action.accept(items.get(done));
                done++;
            } catch (OutOfMemoryError e) {
                pause();
            }
        }
    }

    /** Runs a task, and runs it again after an {@link OutOfMemoryError}. Returns the error that it gives up on. */
    public static @Nullable Throwable runWithRetries(Runnable task) {
        int attempts = 0;
        while (true) {
            try {
                task.run();
                return null;
            } catch (OutOfMemoryError e) {
                pause();
                if (awaitRoom() && ++attempts == TASK_ATTEMPTS) {
                    return e;
                }
            } catch (Throwable e) {
                return e;
            }
        }
    }
}
