package io.actorboot.internal.support;

import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Recognises the threads of Reactor and Netty that must not block. It compares class names, so that it depends on
 * neither library.
 */
public final class EventLoops {

    private static final ClassValue<Predicate<Thread>> FORBIDS_BLOCKING = new ClassValue<>() {
        @Override
        protected Predicate<Thread> computeValue(Class<?> threadType) {
            if (isA(threadType, "reactor.core.scheduler.NonBlocking")) {
                return thread -> true;
            }
            return isA(threadType, "io.netty.util.concurrent.FastThreadLocalThread")
                    ? EventLoops::nettyForbidsBlocking
                    : thread -> false;
        }
    };

    private EventLoops() {}

    public static boolean ownsCurrentThread() {
        Thread thread = Thread.currentThread();
        return !thread.isVirtual() && FORBIDS_BLOCKING.get(thread.getClass()).test(thread);
    }

    private static boolean isA(@Nullable Class<?> type, String name) {
        return type != null
                && (type.getName().equals(name)
                        || isA(type.getSuperclass(), name)
                        || Arrays.stream(type.getInterfaces()).anyMatch(parent -> isA(parent, name)));
    }

    private static boolean nettyForbidsBlocking(Thread thread) {
        try {
            return !(boolean) thread.getClass().getMethod("permitBlockingCalls").invoke(thread);
        } catch (ReflectiveOperationException e) {
            return true; // Netty's own default
        }
    }
}
