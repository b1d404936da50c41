package io.actorboot.durable.internal.step;

import io.actorboot.durable.internal.store.Outcome;

/** Carries the outcome of a step that has failed in the database, and not in its handler, to the end of the step. */
final class StepFailure extends RuntimeException {

    final transient Outcome outcome;

    StepFailure(Outcome outcome) {
        super(null, null, false, false);
        this.outcome = outcome;
    }
}
