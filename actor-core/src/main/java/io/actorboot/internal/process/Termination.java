package io.actorboot.internal.process;

import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.ActorRef;
import io.actorboot.Address;
import io.actorboot.DeadLetter;
import io.actorboot.ExitStatus;
import io.actorboot.internal.mailbox.Backlog;
import io.actorboot.internal.mailbox.Envelope;
import io.actorboot.internal.mailbox.EnvelopeList;
import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.spi.SupervisingActor;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.timer.OutOfMemory;
import io.actorboot.internal.watch.Watchers;
import io.actorboot.spi.HostedActor;
import io.actorboot.spi.testing.Tap;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Releases a process that has ended: it runs the last callbacks, frees what the process held, and tells its watchers.
 *
 * <p>The steps run in a fixed order, in two parts. The first part may run the actor's code. It stops the supervised
 * children, cancels timers and watches, signals the linked children, and runs {@code onStop}. The second part runs no
 * callback of the actor. It gives up names and aliases, closes the mailbox, fails the calls that are left, and removes
 * the process from the table. Watchers are told last, so a watcher finds the name free or reserved for the next
 * process. A step that fails is logged, and the other steps still run. If memory runs out, the release waits, and then
 * goes on from where it was.
 *
 * <p>Normally the process's last turn does both parts. If a killed process does not return from its callback, another
 * thread <em>abandons</em> it. That thread does the steps of the first part that need no callback, and all of the
 * second part. If the callback returns later, its turn only disposes of the actor.
 */
public final class Termination {

    // These are made beforehand, because the first use of a method reference allocates.
    private static final Step LAST_CALLBACKS = Termination::runLastCallbacks;
    private static final Step FINISH = Termination::finish;

    private final LocalProcess process;
    private final ExitStatus status;
    private final List<Watchers> watchersToTell = new ArrayList<>(0);
    private final EnvelopeList lost = new EnvelopeList();
    private NameBinding.@Nullable Cleanup<LocalProcess> nameCleanup;
    private boolean abandoned;
    private boolean notifiesWatchers;

    // In the part that is running: how many steps are done, and how many this attempt has come to.
    private int stepsDone;
    private int stepsReached;

    private Termination(LocalProcess process) {
        this.process = process;
        this.status = process.exitStatus();
    }

    /** Releases the process in its own last turn, which is the usual way. */
    static void inLastTurn(LocalProcess process) {
        Termination termination = new Termination(process);
        if (process.beginStopping()) {
            termination.runToEnd(LAST_CALLBACKS);
        } else {
            termination.step("dispose", Termination::dispose);
        }
        if (process.beginReleasing(false)) {
            termination.runToEnd(FINISH);
        } else {
            process.whenThreadReturns().complete(process);
        }
    }

    /** Releases a killed process whose callback does not return. Returns false if the process is not in a callback. */
    public static boolean abandon(LocalProcess process) {
        Envelope current = process.currentEnvelope();
        Turn turn = process.turn();
        Object handling = current == null ? null : current.message();
        ActorRef sender = current == null ? null : current.sender();
        boolean inOnStop = process.phase() == LocalProcess.Phase.STOPPING;
        if (current == null || !process.wasKilled()) {
            return false;
        }
        Termination termination = new Termination(process);
        Step firstPart = any -> termination.leaveCallbackBehind(turn, current, handling, sender, inOnStop);
        if (!process.beginReleasing(true)) {
            return false;
        }
        termination.abandoned = true;
        termination.runToEnd(firstPart);
        termination.runToEnd(FINISH);
        return true;
    }

    private void leaveCallbackBehind(
            Turn turn, Envelope current, @Nullable Object handling, @Nullable ActorRef sender, boolean inOnStop) {
        step("logging", any -> {
            if (process.mayLogFailure("was killed, and its thread was abandoned", null)) {
                process.runtime.log.error(
                        "{} was killed, but {}. Its thread is abandoned at:{}",
                        process,
                        inOnStop
                                ? "its onStop has not returned, and is interrupted"
                                : "its callback ignores the interrupt",
                        process.stackText());
            }
        });
        Object payload = SystemMessage.payloadOf(handling);
        if (inOnStop) {
            turn.runner.thread().interrupt();
        } else if (payload != null && !turn.forwarded && !SystemMessage.isCopy(current)) {
            Address target = requireNonNullElse(current.addressedTo(), process.self.address());
            step(
                    "dead letter",
                    any -> process.runtime.deadLetters.record(
                            payload, sender, target, DeadLetter.Reason.PROCESS_ENDED));
        }
        repeatableStep("timers and watches", Termination::endTimersAndWatches);
        repeatableStep("children", Termination::leaveChildren);
        runFeatureSteps(false);
        if (handling instanceof PendingCall call && !turn.forwarded) {
            call.failAtRelease(process, Failure.ended(status));
        } else if (handling instanceof TrackedMessage tracked) {
            tracked.lost(Failure.ended(status));
        } else if (handling instanceof MessageCopy copy) {
            copy.lost(Failure.ended(status));
        }
    }

    private void runLastCallbacks() {
        process.turn().enterCallback(new Envelope(Startup.NO_MESSAGE, null, null));
        step("stopChildren", Termination::stopChildren);
        repeatableStep("timers and watches", Termination::endTimersAndWatches);
        repeatableStep("children", Termination::leaveChildren);
        step("onStop", Termination::onStop);
        runFeatureSteps(true);
        step("dispose", Termination::dispose);
        process.leaveCallback(process.turn());
    }

    private void runFeatureSteps(boolean mayBlock) {
        if (process.hasLazyState()) {
            List<FeatureStep> steps = process.lazyState().findAll(FeatureStep.class);
            steps.forEach(feature -> step(feature.name(), any -> feature.run(status, mayBlock)));
        }
    }

    private void finish() {
        process.runtime.reportToTest(Tap.Kind.STOP, process, null, status); // while it still has its name
        step("history", termination -> ProcessMetrics.ending(termination.process));
        repeatableStep("release actions", Termination::runReleaseActions);
        repeatableStep("addresses", Termination::dropAddresses);
        repeatableStep("messages", Termination::failMessages);
        if (process.kind.routes()) {
            process.runtime.routers.remove(process);
        }
        step("counters", termination -> ProcessMetrics.exited(termination.process));
        RecentExits recent = process.runtime.recentExits;
        if (recent != null) {
            recent.add(process.id(), status);
        }
        if (!notifiesWatchers && process.hasLazyState()) {
            process.runtime.notifyingWatchers.increment();
            notifiesWatchers = true;
        }
        process.runtime.processes.remove(process);
        repeatableStep("watchers", Termination::tellWatchers);
        if (notifiesWatchers) {
            process.runtime.notifyingWatchers.decrement();
        }
    }

    private void stopChildren() {
        if (process.actor() instanceof SupervisingActor supervisor) {
            supervisor.stopChildren(process.wasKilled());
        }
    }

    private void endTimersAndWatches() {
        if (process.hasLazyState()) {
            process.lazyState().timers.values().forEach(ProcessTimer::cancel);
            OutOfMemory.forEach(
                    ProcessWatch::withdraw, process.lazyState().watching.takeAll());
        }
    }

    private void leaveChildren() {
        process.disownChildren();
        if (!process.hasLazyState()) {
            return;
        }
        Consumer<ProcessWatch> fire = link -> link.fire(status);
        for (ProcessWatch link : Watching.childLinks(process)) {
            List<ProcessWatch> own = List.of(link);
            if (process.kind.supervises() && process.wasKilled()) {
                Exits.kill(link.watcher, status, false);
            } else if (link.targetWatchers.remove(link)) {
                OutOfMemory.forEach(fire, own);
            }
        }
    }

    private void onStop() throws Exception {
        if (process.startup == null && !process.isReleased()) {
            process.actor().onStop(process.context, status);
        }
    }

    private void dispose() {
        if (process.takeActor() instanceof HostedActor hosted) {
            hosted.dispose();
        }
    }

    private void dropAddresses() {
        NameBinding<LocalProcess> name = process.nameBinding();
        if (process.hasLazyState()) {
            OutOfMemory.forEach(
                    alias -> tellLater(alias.drop().watchers()),
                    process.lazyState().aliases.takeAll());
            Naming.passOnReservations(process);
        }
        if (process.slot != null) {
            tellLater(name == null ? null : name.drop().watchers());
            process.slot.removeProcess(process, abandoned, lost::addLast);
        } else if (name == null) {
            takeBackRoutedMessages(null);
            process.mailbox.close((lane, envelope) -> lost.addLast(envelope));
        } else {
            leaveName(name);
        }
    }

    private void leaveName(NameBinding<LocalProcess> name) {
        if (nameCleanup == null) {
            // Senders must see this as one step, so that a sender that finds the router closed queues its message
            // behind the messages that the router gave back.
            synchronized (name) {
                takeBackRoutedMessages(name);
                nameCleanup = name.removeHolder(process.mailbox, status, SystemMessage::isDeadLetterIfLost, lost);
            }
        }
        NameBinding.Cleanup<LocalProcess> cleanup = nameCleanup;
        tellLater(cleanup.watchers());
        cleanup.unclaimed().forEach(reservation -> Naming.release(process.runtime, reservation, name));
        LocalProcess responsible = name.responsibleProcess();
        if (responsible != null) {
            // The buffered calls now wait for this process.
            Deadlocks.breakCycle(responsible);
        }
    }

    /** Takes back the messages that no child of the router has handled, to treat them like the process's own. */
    private void takeBackRoutedMessages(@Nullable NameBinding<LocalProcess> name) {
        Router router = process.router();
        if (router == null) {
            return;
        }
        // The inherited messages that are left are older than any message that the router has.
        Backlog kept = requireNonNullElseGet(process.mailbox.takeInherited(), Backlog::new);
        process.mailbox.inherit(kept);
        router.end((lane, envelope) -> {
            if (name != null && name.isFor(envelope) && SystemMessage.isDeadLetterIfLost(envelope)) {
                kept.add(lane, envelope);
            } else {
                lost.addLast(envelope);
            }
        });
    }

    private void runReleaseActions() {
        if (process.hasLazyState()) {
            Signals.endPause(process);
            OutOfMemory.forEach(
                    Runnable::run, process.lazyState().releaseActions.takeAll());
        }
    }

    private void failMessages() {
        if (!process.hasLazyState() && lost.isEmpty()) {
            return;
        }
        boolean failedToStart = process.slot != null && process.startup != null;
        Failure why = failedToStart ? Failure.startFailed(status) : Failure.ended(status);
        Address pid = process.self.address();
        DeliveryResult ended = DeliveryResult.processEnded(why);
        while (!lost.isEmpty()) {
            Undeliverable.deadLetter(process.runtime, lost.getFirst(), pid, ended);
            lost.removeFirst();
        }
        if (process.hasLazyState()) {
            OutOfMemory.forEach(
                    call -> call.lost(why), process.lazyState().owedCalls.takeAll());
        }
    }

    private void tellLater(@Nullable Watchers watchers) {
        if (watchers != null) {
            watchersToTell.add(watchers);
        }
    }

    private void tellWatchers() {
        tellLater(process.markDead());
        Startup failedStart = process.startup;
        if (failedStart != null) {
            failedStart.finish(status);
        }
        for (Watchers watchers : watchersToTell) {
            watchers.fireAll(status);
        }
    }

    /**
     * Runs a part of the release. After an {@link OutOfMemoryError}, it runs the part again without the finished steps.
     */
    private void runToEnd(Step part) {
        stepsDone = 0;
        while (true) {
            try {
                stepsReached = 0;
                OutOfMemory.awaitRoom();
                part.run(this);
                return;
            } catch (OutOfMemoryError e) {
                OutOfMemory.pause();
            } catch (Exception e) {
                throw new IllegalStateException("the release of " + process + " has failed", e);
            }
        }
    }

    /** Runs a step once, however it ends. */
    private void step(String name, Step step) {
        if (stepsReached++ == stepsDone) {
            process.runtime.interleave();
            stepsDone++;
            try {
                step.run(this);
            } catch (Throwable e) {
                reportFailure(name, e);
            }
        }
    }

    /** Runs a step that the node cannot do without, and that may be begun again if memory runs out. */
    private void repeatableStep(String name, Step step) {
        if (stepsReached++ == stepsDone) {
            process.runtime.interleave();
            Throwable failure = null;
            try {
                step.run(this);
            } catch (OutOfMemoryError e) {
                throw e;
            } catch (Throwable e) {
                failure = e;
            }
            stepsDone++;
            if (failure != null) {
                reportFailure(name, failure);
            }
        }
    }

    private void reportFailure(String step, Throwable failure) {
        OutOfMemory.record(failure);
        process.reportCrash("failed in " + step + " as it ended with " + status.kind(), failure);
    }

    private interface Step {
        void run(Termination termination) throws Exception;
    }

    /**
     * A step that a feature registers by attaching it to a process. It runs after {@code onStop}, before the actor is
     * disposed of.
     */
    public interface FeatureStep {

        /** Returns what the log calls the step if it fails. */
        String name();

        /** Runs the step. {@code mayBlock} is false if the process is being abandoned. */
        void run(ExitStatus status, boolean mayBlock);
    }
}
