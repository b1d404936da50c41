package io.actorboot.internal.context;

import io.actorboot.ActorException;
import io.actorboot.Budget;
import io.actorboot.ExitStatus;
import io.actorboot.internal.process.LocalProcess;

/** Counts what a process has spent of its budget. Only the callbacks of that process use it. */
final class ProcessBudget implements Budget {

    private final LocalProcess process;
    private long spent;

    ProcessBudget(LocalProcess process) {
        this.process = process;
    }

    @Override
    public void spend(long amount) {
        process.checkActive("spend");
        if (amount < 0) {
            throw new IllegalArgumentException("the amount to spend must not be negative, but is " + amount);
        }
        long left = remaining();
        if (amount > left) {
            String reason =
                    "budget exceeded: " + amount + " wanted, and " + left + " of " + process.options.budget() + " left";
            if (process.mayLogFailure("exceeded its budget", null)) {
                process.runtime.log.warn("{} ends: {}", process, reason);
            }
            process.end(ExitStatus.of(ExitStatus.Kind.BUDGET_EXCEEDED, reason, null));
            throw new ActorException(process + " ends: " + reason);
        }
        spent += amount;
    }

    @Override
    public long remaining() {
        return process.checkInCallback().options.budget() - spent;
    }
}
