package io.actorboot.internal.scheduler;

import java.lang.management.ManagementFactory;
import java.lang.management.PlatformManagedObject;

/** The JDK's scheduler of virtual threads, which can be read and changed since JDK 24. */
final class Carriers {

    private Carriers() {}

    /** Returns false if the number of carriers cannot be changed. */
    static boolean changeParallelism(int by) {
        try {
            Class<? extends PlatformManagedObject> type = beanType();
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
        try {
            Class<? extends PlatformManagedObject> type = beanType();
            return (long)
                    type.getMethod("getQueuedVirtualThreadCount").invoke(ManagementFactory.getPlatformMXBean(type));
        } catch (ReflectiveOperationException | IllegalArgumentException notOnThisJdk) {
            return -1;
        }
    }

    private static Class<? extends PlatformManagedObject> beanType() throws ClassNotFoundException {
        return Class.forName("jdk.management.VirtualThreadSchedulerMXBean").asSubclass(PlatformManagedObject.class);
    }
}
