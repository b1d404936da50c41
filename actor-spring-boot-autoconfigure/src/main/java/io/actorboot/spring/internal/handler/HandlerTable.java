package io.actorboot.spring.internal.handler;

import io.actorboot.spring.internal.setup.ActorSetupException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Picks the handler with the most specific parameter type, once for each class of message. */
public final class HandlerTable {

    private final List<Handler> handlers;
    private final Map<Class<?>, List<Handler>> chosen = new ConcurrentHashMap<>();

    HandlerTable(List<Handler> handlers) {
        this.handlers = handlers;
        for (Handler handler : handlers) {
            checkUnambiguous(handler.accepts());
        }
    }

    /** The best handlers: none, one or, for a class that could not be foreseen at start-up, several that tie. */
    public List<Handler> select(Class<?> messageClass) {
        List<Handler> known = chosen.get(messageClass);
        return known != null ? known : chosen.computeIfAbsent(messageClass, this::best);
    }

    private List<Handler> best(Class<?> messageClass) {
        List<Handler> fitting = handlers.stream()
                .filter(handler -> handler.accepts().isAssignableFrom(messageClass))
                .toList();
        return fitting.stream()
                .filter(handler -> fitting.stream().noneMatch(other -> beats(other, handler)))
                .toList();
    }

    private static boolean beats(Handler one, Handler other) {
        if (one.accepts() == other.accepts()) {
            return !one.answers() && other.answers();
        }
        return other.accepts().isAssignableFrom(one.accepts());
    }

    /** A sealed type shows all its messages, so those are checked too. */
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
