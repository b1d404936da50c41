package io.actorboot.test.internal;

import java.util.function.BooleanSupplier;

/** What the agenda chooses among. */
sealed interface Step permits Step.Turn, Step.ClockAction, Waiter {
    /** The process, or whatever else, that the step belongs to. */
    Object owner();

    /** Runs an actor's code, and may wait. It returns false if its thread must not be used again. */
    record Turn(Object owner, BooleanSupplier code) implements Step {}

    /** Fires a timer or moves the clock, in one piece. */
    record ClockAction(Object owner, Runnable code) implements Step {}
}
