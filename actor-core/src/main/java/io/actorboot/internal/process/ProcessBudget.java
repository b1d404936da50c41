package io.actorboot.internal.process;

import io.actorboot.ActorException;
import io.actorboot.Budget;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Envelope;
import org.jspecify.annotations.Nullable;

/** The two limits on what a process does: its steps, and its budget. */
record ProcessBudget(ProcessContext context) implements Budget {

    private static final ExitStatus NO_STEPS_LEFT = ExitStatus.failure("max steps exceeded");

    /** Lets the runtime's own mail through, and ends the process when anything else is next. */
    static @Nullable Envelope pollWithNoStepsLeft(LocalProcess process) {
        return process.mailbox.pollIf(envelope -> {
            boolean isStep = SystemMessage.reachesActor(process, envelope);
            if (isStep && process.end(NO_STEPS_LEFT)) {
                process.runtime.log.warn("{} ends: max steps exceeded ({})", process, process.options.maxSteps());
            }
            return !isStep;
        });
    }

    @Override
    public void spend(long amount) {
        LocalProcess process = context.active("spend");
        if (amount < 0) {
            throw new IllegalArgumentException("the amount to spend must not be negative, but is " + amount);
        }
        long left = remaining();
        if (amount > left) {
            String reason =
                    "budget exceeded: " + amount + " wanted, and " + left + " of " + process.options.budget() + " left";
            process.runtime.log.warn("{} ends: {}", process, reason);
            process.end(ExitStatus.of(ExitStatus.Kind.BUDGET_EXCEEDED, reason, null));
            throw new ActorException(process + " ends: " + reason);
        }
        process.extras().spent += amount;
    }

    @Override
    public long remaining() {
        LocalProcess process = context.owned();
        return process.options.budget() - process.extras().spent;
    }
}
