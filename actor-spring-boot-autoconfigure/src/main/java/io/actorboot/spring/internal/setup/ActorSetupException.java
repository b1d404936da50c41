package io.actorboot.spring.internal.setup;

import org.jspecify.annotations.Nullable;

/** A mistake in a component or a property, with its cure. */
public final class ActorSetupException extends IllegalStateException {

    private final String problem;
    private final String cure;

    public ActorSetupException(String problem, String cure) {
        this(problem, cure, null);
    }

    public ActorSetupException(String problem, String cure, @Nullable Throwable cause) {
        super(problem + " " + cure, cause);
        this.problem = problem;
        this.cure = cure;
    }

    String problem() {
        return problem;
    }

    String cure() {
        return cure;
    }
}
