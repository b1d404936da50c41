package io.actorboot.internal.supervision;

import io.actorboot.ExitStatus;
import io.actorboot.supervision.ChildSpec;
import io.actorboot.supervision.Restart;
import io.actorboot.supervision.Strategy;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The rules of the supervision strategies, as pure functions. */
public final class RestartPlan {

    private RestartPlan() {}

    /** Whether one child's restart can involve another. */
    static boolean isGrouped(Strategy strategy) {
        return strategy == Strategy.ALL_FOR_ONE || strategy == Strategy.REST_FOR_ONE;
    }

    /** Returns the reason why the child cannot be added, if there is a reason. */
    public static Optional<String> whyInvalid(ChildSpec child, Strategy strategy, boolean nameInUse) {
        if (nameInUse) {
            return Optional.of(
                    "the supervisor has a child called '" + child.name() + "' already. Choose another name.");
        }
        if (child.significant() && !isGrouped(strategy)) {
            return Optional.of("'" + child.name() + "' cannot be significant under " + strategy
                    + ". Use ALL_FOR_ONE or REST_FOR_ONE, or make it not significant.");
        }
        return Optional.empty();
    }

    /** Decides what follows from the end of one child's process. */
    static Action after(Strategy strategy, Collection<Child> children, Child ended, ExitStatus status) {
        boolean restarts = switch (ended.restart) {
            case PERMANENT -> true;
            case TRANSIENT -> !status.isNormal();
            case TEMPORARY -> false;
        };
        if (!restarts) {
            return ended.spec.significant() ? new StopSupervisor() : new StayDown();
        }
        Stream<Child> affected = switch (strategy) {
            case ONE_FOR_ONE, SIMPLE_ONE_FOR_ONE -> Stream.of(ended);
            case ALL_FOR_ONE -> children.stream();
            case REST_FOR_ONE -> children.stream().dropWhile(child -> child != ended);
        };
        List<Child> active = affected.filter(Child::isActive).toList();
        return new RestartChildren(
                active.stream().filter(child -> child != ended).toList(),
                active.stream()
                        .filter(child -> child.restart != Restart.TEMPORARY)
                        .toList());
    }

    sealed interface Action {}

    record StayDown() implements Action {}

    record StopSupervisor() implements Action {}

    /** Both lists are in start order. */
    record RestartChildren(List<Child> stop, List<Child> start) implements Action {}
}
