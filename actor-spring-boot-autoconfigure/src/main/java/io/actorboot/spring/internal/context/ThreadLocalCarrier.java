package io.actorboot.spring.internal.context;

import io.actorboot.spi.MessageContext;
import io.actorboot.spi.NodeSetup;
import io.actorboot.spi.inspect.ProcessInfo;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ContextSnapshot;
import io.micrometer.context.ContextSnapshotFactory;
import io.micrometer.context.ThreadLocalAccessor;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Carries the thread locals that the application has registered with Micrometer's context propagation. */
final class ThreadLocalCarrier implements MessageContext {

    /**
     * These libraries register the trace, the MDC, the authentication and the locale, which have their own carriers.
     */
    private static final List<String> CARRIED_OTHERWISE = List.of(
            "io.micrometer.observation.",
            "io.micrometer.tracing.",
            "io.micrometer.context.integration.",
            "org.springframework.security.",
            "org.springframework.context.i18n.");

    private static final ThreadLocalCarrier INSTANCE = new ThreadLocalCarrier();

    private final List<ThreadLocalAccessor<?>> registered =
            ContextRegistry.getInstance().getThreadLocalAccessors();
    private volatile Selection selection = new Selection(List.of());

    private ThreadLocalCarrier() {}

    static void installOn(NodeSetup node) {
        node.propagate(INSTANCE);
    }

    /** Runs code with the thread locals that a context of Reactor has values for. */
    static <T> T withValuesFrom(Object reactorContext, Supplier<T> code) {
        Selection current = INSTANCE.currentSelection();
        if (current.carried.isEmpty()) {
            return code.get();
        }
        try (ContextSnapshot.Scope scope =
                current.snapshots.captureFrom(reactorContext).setThreadLocals()) {
            return code.get();
        }
    }

    /** An accessor may be registered at any time. A new one is always the last, even if it replaces another. */
    private Selection currentSelection() {
        Selection known = selection;
        int size = known.all.size();
        if (registered.size() != size || (size > 0 && !isLast(known.all.getLast()))) {
            known = new Selection(List.copyOf(registered));
            selection = known;
        }
        return known;
    }

    private boolean isLast(ThreadLocalAccessor<?> accessor) {
        try {
            return registered.get(registered.size() - 1) == accessor;
        } catch (IndexOutOfBoundsException removedMeanwhile) {
            return false;
        }
    }

    @Override
    public @Nullable Object capture() {
        Selection current = currentSelection();
        for (int i = 0; i < current.carried.size(); i++) {
            if (current.carried.get(i).getValue() != null) {
                return current.snapshots.captureAll();
            }
        }
        return null;
    }

    @Override
    public Scope enter(Object captured, ProcessInfo receiver, Supplier<String> messageType) {
        ContextSnapshot.Scope scope = ((ContextSnapshot) captured).setThreadLocals();
        return crash -> scope.close();
    }

    /** A handler may have set a value. The thread goes on to other processes, whose sends must not carry it. */
    @Override
    public void leave() {
        List<ThreadLocalAccessor<?>> carried = selection.carried;
        for (int i = 0; i < carried.size(); i++) {
            if (carried.get(i).getValue() != null) {
                carried.get(i).setValue();
            }
        }
    }

    private static final class Selection {

        final List<ThreadLocalAccessor<?>> all;
        final List<ThreadLocalAccessor<?>> carried;
        final ContextSnapshotFactory snapshots;

        Selection(List<ThreadLocalAccessor<?>> all) {
            this.all = all;
            this.carried = all.stream()
                    .filter(accessor -> CARRIED_OTHERWISE.stream()
                            .noneMatch(accessor.getClass().getName()::startsWith))
                    .toList();
            ContextRegistry own = new ContextRegistry().loadContextAccessors();
            carried.forEach(own::registerThreadLocalAccessor);
            this.snapshots =
                    ContextSnapshotFactory.builder().contextRegistry(own).build();
        }
    }
}
