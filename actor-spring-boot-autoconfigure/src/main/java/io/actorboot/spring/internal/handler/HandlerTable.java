package io.actorboot.spring.internal.handler;

import io.actorboot.spring.internal.setup.ActorSetupException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Selects the handler with the most specific parameter type. The result is cached for each message class. */
public final class HandlerTable {

    private final List<Handler> handlers;
    private final Map<Class<?>, List<Handler>> cache = new ConcurrentHashMap<>();

    HandlerTable(List<Handler> handlers) {
        this.handlers = handlers;
        for (Handler handler : handlers) {
            checkUnambiguous(handler.messageClass());
        }
    }

    /**
     * Returns the best handler, or an empty list if none fits. Several handlers are returned if they fit equally well,
     * which happens only for a message class that could not be checked at start-up.
     */
    public List<Handler> select(Class<?> messageClass) {
        List<Handler> known = cache.get(messageClass);
        return known != null ? known : cache.computeIfAbsent(messageClass, this::best);
    }

    public List<Handler> all() {
        return handlers;
    }

    private List<Handler> best(Class<?> messageClass) {
        List<Handler> fitting = handlers.stream()
                .filter(handler -> handler.messageClass().isAssignableFrom(messageClass))
                .toList();
        return fitting.stream()
                .filter(handler -> fitting.stream().noneMatch(other -> isMoreSpecific(other, handler)))
                .toList();
    }

    private static boolean isMoreSpecific(Handler one, Handler other) {
        if (one.messageClass() == other.messageClass()) {
            return !one.isCallHandler() && other.isCallHandler();
        }
        return other.messageClass().isAssignableFrom(one.messageClass());
    }

    /** The subclasses of a sealed type are known, so they are checked too. */
    private void checkUnambiguous(Class<?> messageClass) {
        if (messageClass.isSealed()) {
            Arrays.stream(messageClass.getPermittedSubclasses()).forEach(this::checkUnambiguous);
        }
        List<Handler> best = best(messageClass);
        if (best.size() > 1) {
            throw new ActorSetupException(
                    ambiguity(messageClass, best),
                    "Keep one of them, or add a handler for exactly that type. Type arguments cannot tell two apart.");
        }
    }

    public static String ambiguity(Class<?> messageClass, List<Handler> tied) {
        return "The handlers " + tied.stream().map(Handler::toString).sorted().collect(Collectors.joining(" and "))
                + " are ambiguous: each fits a " + messageClass.getSimpleName() + " equally well.";
    }
}
