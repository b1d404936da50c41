package io.actorboot.internal.node;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Creates a node's threads. No thread inherits anything from the thread that happens to start it. */
record NodeThreads(String node, @Nullable ClassLoader classLoader) {

    ThreadFactory runners() {
        return virtual("runner");
    }

    ThreadFactory virtual(String job) {
        return withClassLoader(Thread.ofVirtual().name(nameOf(job)));
    }

    /** For threads that may run the application's code, which must not keep the JVM alive after the node has closed. */
    ThreadFactory daemon(String job) {
        return withClassLoader(Thread.ofPlatform().daemon().name(nameOf(job)));
    }

    ThreadFactory platform(String job) {
        return withClassLoader(Thread.ofPlatform().daemon(false).name(nameOf(job)));
    }

    String nameOf(String job) {
        return "actor-" + job + "-" + node;
    }

    /** Waits for a thread to end. If the current thread is interrupted, its interrupt flag stays set. */
    static void join(Thread other, long nanos) {
        try {
            TimeUnit.NANOSECONDS.timedJoin(other, nanos);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private ThreadFactory withClassLoader(Thread.Builder builder) {
        ThreadFactory factory = builder.inheritInheritableThreadLocals(false).factory();
        return work -> {
            Thread thread = factory.newThread(work);
            thread.setContextClassLoader(classLoader);
            return thread;
        };
    }
}
