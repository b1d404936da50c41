package io.actorboot;

/**
 * Limits how much of a resource a process may spend, such as the tokens of a language model. You choose what a unit
 * means, and set the number of units with {@link SpawnOptions#withBudget}.
 *
 * <p>Like the {@link ActorContext}, a budget works only in the callbacks of its own process.
 *
 * <p>Only the runtime implements this interface.
 */
public interface Budget {

    /**
     * Subtracts an amount from the budget. The amount must not be negative.
     *
     * @throws ActorException if the amount is more than the remaining budget. The process then ends with
     *     {@link ExitStatus.Kind#BUDGET_EXCEEDED}, even if you catch the exception.
     */
    void spend(long amount);

    /** Returns how many units are left. A process without a budget begins with {@link Long#MAX_VALUE} units. */
    long remaining();
}
