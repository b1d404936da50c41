package io.actorboot;

/**
 * What a process {@linkplain SpawnOptions#withBudget may spend}, in units of its own. Like its {@link ActorContext},
 * for the process's own callbacks only. Only the runtime implements this interface.
 */
public interface Budget {

    /**
     * Spends an amount that is not negative.
     *
     * @throws ActorException if that is more than remains. The process then ends with
     *     {@link ExitStatus.Kind#BUDGET_EXCEEDED}, whether or not the exception is caught.
     */
    void spend(long amount);

    /** Returns what is left. A process without a budget begins with {@link Long#MAX_VALUE}. */
    long remaining();
}
