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
 * Carries out the restart plan. Children that stand alone restart side by side, so that one slow start holds up no
 * other. A group is stopped and started in order, with the supervisor waiting for each step.
 */
final class Restarter {

    private final ActorContext ctx;
    private final Family family;
    private final boolean grouped;

    /** The message that will restart the group. Any other is out of date. */
    private @Nullable Resume groupResume;

    Restarter(ActorContext ctx, Family family) {
        this.ctx = ctx;
        this.family = family;
        this.grouped = RestartPlan.isGrouped(family.spec.strategy());
    }

    void onEnded(Child child) {
        decide(child, family.ended(child));
    }

    private void decide(Child child, Supervision.PostMortem end) {
        switch (RestartPlan.after(family.spec.strategy(), family.children(), child, end.status())) {
            case RestartPlan.StayDown() -> {
                family.retire(child, ChildInfo.State.STOPPED);
                shutDownIfDone();
            }
            case RestartPlan.StopSupervisor() -> {
                family.retire(child, ChildInfo.State.STOPPED);
                ctx.stop(end.status());
            }
            case RestartPlan.RestartChildren plan ->
                family.pace
                        .restart(child, end, NodeSpi.of(ctx.node()).time())
                        .ifPresentOrElse(delay -> restart(child, end, plan, delay), () -> giveUp(child, end.status()));
        }
    }

    void shutDownIfDone() {
        boolean done = family.spec.autoShutdown()
                && !family.hasTemplates()
                && !family.children().isEmpty()
                && family.children().stream().allMatch(Restarter::hasEndedNormally);
        if (done) {
            ctx.stop();
        }
    }

    private static boolean hasEndedNormally(Child child) {
        return child.state == ChildInfo.State.STOPPED && child.lastExit != null && child.lastExit.isNormal();
    }

    private void giveUp(Child child, ExitStatus last) {
        String limit = "more restarts than " + family.pace.intensity() + ", the last for '" + child.name() + "'";
        family.log.error("Supervisor {} gives up: {}", family.label, limit);
        Throwable cause = requireNonNullElseGet(
                last.cause(), () -> new ActorException("'" + child.name() + "' ended with " + last));
        ctx.stop(ExitStatus.of(ExitStatus.Kind.RESTARTS_EXCEEDED, limit + " after " + last, cause));
    }

    private void restart(Child child, Supervision.PostMortem end, RestartPlan.RestartChildren plan, Duration delay) {
        String when = delay.isZero() ? "now" : "in " + delay.toMillis() + " ms";
        family.log.info("Supervisor {} restarts '{}' {}, after {}", family.label, child.name(), when, end.status());
        family.stop(plan.stop(), false);
        plan.stop().stream()
                .filter(stopped -> !plan.start().contains(stopped))
                .forEach(temporary -> family.retire(temporary, ChildInfo.State.STOPPED));
        plan.start().forEach(next -> next.state = ChildInfo.State.RESTARTING);

        Resume resume = new Resume(child);
        child.resume = resume;
        groupResume = resume;
        // Ahead of ordinary requests, which are to wait for the restart, and behind exit signals.
        ActorRef self = ctx.self().withPriority(MessagePriority.HIGH);
        if (!delay.isZero()) {
            ctx.sendAfter(delay, self, resume);
        } else if (end.started()) {
            onResume(resume);
        } else {
            self.send(resume);
        }
    }

    void onResume(Resume resume) {
        if (!grouped) {
            if (resume.child.resume == resume) {
                start(resume.child);
            }
        } else if (groupResume == resume) {
            groupResume = null;
            for (Child child : List.copyOf(family.children())) {
                if (child.state == ChildInfo.State.RESTARTING && !start(child)) {
                    return;
                }
            }
        }
    }

    /** Returns false if the start failed, or the supervisor has been told to end. */
    private boolean start(Child child) {
        try {
            family.launch(child);
        } catch (SpawnException | NameTakenException e) {
            if (e instanceof NameTakenException) {
                family.log.error("Supervisor {} cannot restart '{}': {}", family.label, child.name(), e.getMessage());
            }
            ExitStatus status = ExitStatus.failure(requireNonNullElse(e.getCause(), e));
            child.lastExit = status;
            decide(child, new Supervision.PostMortem(status, false, false, false));
            return false;
        }
        return !grouped || awaitStart(child);
    }

    private boolean awaitStart(Child child) {
        try {
            return family.awaitStart(child);
        } catch (SpawnException reportedByTheChild) {
            onEnded(child);
            return false;
        }
    }

    /** Waits for the starts that are under way. Returns false if that has left the supervisor more urgent work. */
    boolean awaitStarts(ActorRef except) {
        return family.starting().stream()
                .filter(child -> !except.equals(child.process))
                .allMatch(this::awaitStart);
    }

    /** The supervisor's message to itself that a restart is due. */
    static final class Resume {
        private final Child child;

        private Resume(Child child) {
            this.child = child;
        }
    }
}
