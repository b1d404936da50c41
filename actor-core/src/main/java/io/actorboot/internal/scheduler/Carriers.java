package io.actorboot.internal.scheduler;

import static java.util.Objects.requireNonNull;

import java.lang.management.ManagementFactory;
import java.lang.management.PlatformManagedObject;
import java.util.Arrays;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.stream.Stream;

/** The JDK's scheduler of virtual threads, which can be changed since JDK 24. */
final class Carriers {

    private Carriers() {}

    /** Returns false if the number of carriers cannot be changed. */
    static boolean changeParallelism(int by) {
        try {
            Class<? extends PlatformManagedObject> type = Class.forName("jdk.management.VirtualThreadSchedulerMXBean")
                    .asSubclass(PlatformManagedObject.class);
            Object carriers = ManagementFactory.getPlatformMXBean(type);
            // Other nodes in this JVM change the parallelism too.
            synchronized (type) {
                int now = (int) type.getMethod("getParallelism").invoke(carriers);
                type.getMethod("setParallelism", int.class).invoke(carriers, now + by);
            }
            return true;
        } catch (ReflectiveOperationException | IllegalArgumentException notOnThisJdk) {
            return false;
        }
    }

    /** Returns how many virtual threads are waiting for a carrier, or -1 if that is not known. */
    static long queuedThreads() {
        return platformThreads()
                .filter(thread -> thread.getClass().getName().equals("jdk.internal.misc.CarrierThread"))
                .map(carrier -> ((ForkJoinWorkerThread) carrier).getPool())
                .mapToLong(pool -> pool.getQueuedTaskCount() + pool.getQueuedSubmissionCount())
                .findFirst()
                .orElse(-1);
    }

    static Stream<Thread> platformThreads() {
        ThreadGroup root = requireNonNull(Thread.currentThread().getThreadGroup());
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] all = new Thread[2 * root.activeCount()];
        return Arrays.stream(all, 0, root.enumerate(all));
    }
}
