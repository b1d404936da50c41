package io.actorboot.spring.internal.component;

import io.actorboot.spi.ProcessMdc;
import io.actorboot.spi.SendGate;
import org.jspecify.annotations.Nullable;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.util.ClassUtils;

/** What Spring keeps on a thread, which here serves one message after another for any process. */
final class ThreadState {

    private static final boolean HAS_TRANSACTIONS =
            isPresent("org.springframework.transaction.support.TransactionSynchronizationManager");
    private static final boolean HAS_SECURITY =
            isPresent("org.springframework.security.core.context.SecurityContextHolder");

    private ThreadState() {}

    private static boolean isPresent(String className) {
        return ClassUtils.isPresent(className, ThreadState.class.getClassLoader());
    }

    static @Nullable SendGate transactionGate() {
        return HAS_TRANSACTIONS ? TransactionGate.INSTANCE : null;
    }

    /** Keeps what one handler set from reaching the next message. */
    static void clear() {
        ProcessMdc.clearOthers();
        if (HAS_SECURITY) {
            SecurityContextHolder.clearContext();
        }
    }
}
