package io.actorboot.test.internal;

import java.util.function.BooleanSupplier;

/** A unit of work that the {@link StepScheduler} can choose. */
sealed interface Step permits Step.Turn, Step.ClockAction, Waiter {
    /** Returns the process or other object that the step belongs to. */
    Object owner();

    /** Runs an actor's code, which may wait. {@code code} returns false if its thread must not be used again. */
    record Turn(Object owner, BooleanSupplier code) implements Step {}

    /** Fires a timer or moves the clock. Other steps are not interleaved with it. */
    record ClockAction(Object owner, Runnable code) implements Step {}
}
