package io.actorboot.spring.internal.setup;

import org.jspecify.annotations.Nullable;

/** A mistake in a component or a property, with the action that corrects it. */
public final class ActorSetupException extends IllegalStateException {

    private final String problem;
    private final String action;

    public ActorSetupException(String problem, String action) {
        this(problem, action, null);
    }

    public ActorSetupException(String problem, String action, @Nullable Throwable cause) {
        super(problem + " " + action, cause);
        this.problem = problem;
        this.action = action;
    }

    String problem() {
        return problem;
    }

    String action() {
        return action;
    }
}
