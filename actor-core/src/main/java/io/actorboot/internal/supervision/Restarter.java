package io.actorboot.internal.supervision;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.MessagePriority;
import io.actorboot.NameTakenException;
import io.actorboot.SpawnException;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.spi.NodeSpi;
import io.actorboot.supervision.ChildInfo;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Carries out a {@link RestartPlan}. Independent children restart concurrently, so that one slow start delays no other
 * child. Under all-for-one and rest-for-one the children form a group, which is stopped and started in order while the
 * supervisor waits for each step.
 */
final class Restarter {

    private final ActorContext ctx;
    private final ChildSet childSet;
    private final boolean grouped;

    /** The message that will restart the group. Any other restart message is out of date. */
    private @Nullable RestartDue pendingGroupRestart;

    Restarter(ActorContext ctx, ChildSet childSet) {
        this.ctx = ctx;
        this.childSet = childSet;
        this.grouped = RestartPlan.isGrouped(childSet.spec.strategy());
    }

    void onEnded(Child child) {
        decide(child, childSet.markEnded(child));
    }

    private void decide(Child child, Supervision.ExitReport end) {
        switch (RestartPlan.after(childSet.spec.strategy(), childSet.children(), child, end.status())) {
            case RestartPlan.StayDown() -> {
                childSet.leaveDown(child, ChildInfo.State.STOPPED);
                shutDownIfDone();
            }
            case RestartPlan.StopSupervisor() -> {
                childSet.leaveDown(child, ChildInfo.State.STOPPED);
                ctx.stop(end.status());
            }
            case RestartPlan.RestartChildren plan ->
                childSet.policy
                        .onRestart(child, end, NodeSpi.of(ctx.node()).time())
                        .ifPresentOrElse(delay -> restart(child, end, plan, delay), () -> giveUp(child, end.status()));
        }
    }

    void shutDownIfDone() {
        boolean done = childSet.spec.autoShutdown()
                && !childSet.hasTemplates()
                && !childSet.children().isEmpty()
                && childSet.children().stream().allMatch(Restarter::hasEndedNormally);
        if (done) {
            ctx.stop();
        }
    }

    private static boolean hasEndedNormally(Child child) {
        return child.state == ChildInfo.State.STOPPED && child.lastExit != null && child.lastExit.isNormal();
    }

    private void giveUp(Child child, ExitStatus last) {
        String limit = "more restarts than " + childSet.policy.intensity() + ", the last for '" + child.name() + "'";
        childSet.log.error("Supervisor {} gives up: {}", childSet.label, limit);
        Throwable cause = requireNonNullElseGet(
                last.cause(), () -> new ActorException("'" + child.name() + "' ended with " + last));
        ctx.stop(ExitStatus.of(ExitStatus.Kind.RESTARTS_EXCEEDED, limit + " after " + last, cause));
    }

    private void restart(Child child, Supervision.ExitReport end, RestartPlan.RestartChildren plan, Duration delay) {
        String when = delay.isZero() ? "now" : "in " + delay.toMillis() + " ms";
        childSet.log.info("Supervisor {} restarts '{}' {}, after {}", childSet.label, child.name(), when, end.status());
        childSet.stop(plan.stop(), false);
        plan.stop().stream()
                .filter(stopped -> !plan.start().contains(stopped))
                .forEach(temporary -> childSet.leaveDown(temporary, ChildInfo.State.STOPPED));
        plan.start().forEach(next -> next.state = ChildInfo.State.RESTARTING);

        RestartDue due = new RestartDue(child);
        child.pendingRestart = due;
        pendingGroupRestart = due;
        // High priority puts the restart ahead of ordinary requests, which must wait for it, and behind exit signals.
        ActorRef self = ctx.self().withPriority(MessagePriority.HIGH);
        if (!delay.isZero()) {
            ctx.sendAfter(delay, self, due);
        } else if (end.started()) {
            onRestartDue(due);
        } else {
            self.send(due);
        }
    }

    /** Restarts a child, or its group, without waiting for the rest of the back-off. */
    void endBackoff(Child child) {
        if ((grouped ? pendingGroupRestart : child.pendingRestart) instanceof RestartDue due) {
            onRestartDue(due);
        }
    }

    void onRestartDue(RestartDue due) {
        if (!grouped) {
            if (due.child.pendingRestart == due) {
                start(due.child);
            }
        } else if (pendingGroupRestart == due) {
            pendingGroupRestart = null;
            for (Child child : List.copyOf(childSet.children())) {
                if (child.state == ChildInfo.State.RESTARTING && !start(child)) {
                    return;
                }
            }
        }
    }

    /** Returns false if the start failed, or if the supervisor has been told to stop. */
    private boolean start(Child child) {
        try {
            childSet.launch(child);
        } catch (SpawnException | NameTakenException e) {
            if (e instanceof NameTakenException) {
                childSet.log.error(
                        "Supervisor {} cannot restart '{}': {}", childSet.label, child.name(), e.getMessage());
            }
            ExitStatus status = ExitStatus.failure(requireNonNullElse(e.getCause(), e));
            child.lastExit = status;
            decide(child, new Supervision.ExitReport(status, false, false, false));
            return false;
        }
        return !grouped || awaitStart(child);
    }

    private boolean awaitStart(Child child) {
        try {
            return childSet.awaitStart(child);
        } catch (SpawnException reportedByTheChild) {
            onEnded(child);
            return false;
        }
    }

    /**
     * Waits for the children that are starting. Returns false if a start failed or the supervisor has been told to
     * stop, because the supervisor must deal with that first.
     */
    boolean awaitStarts(ActorRef except) {
        return childSet.starting().stream()
                .filter(child -> !except.equals(child.process))
                .allMatch(this::awaitStart);
    }

    /** The supervisor's message to itself that a restart is due. */
    static final class RestartDue {
        private final Child child;

        private RestartDue(Child child) {
            this.child = child;
        }
    }
}
