package io.actorboot.internal.process;

import io.actorboot.internal.naming.NameBinding;
import io.actorboot.internal.support.Failure;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds processes that wait for each other in a cycle, and fails one call so that they can go on.
 *
 * <p>A process that blocks publishes its {@link Wait}, which names the ref that must make progress. It then follows the
 * chain: to the process behind that ref, to the wait of that process, and so on. If the chain leads back to the start,
 * there is a deadlock. No lock is taken. Every process publishes its wait before it reads the others, so if several
 * processes close a cycle at the same moment, at least one of them sees it.
 */
final class Deadlocks {

    private Deadlocks() {}

    /**
     * Records that the process waits. If the wait closes a cycle, one call in the cycle fails. That is this wait if it
     * is a call.
     */
    static void beginWait(@Nullable LocalProcess waiter, Wait wait) {
        if (waiter != null) {
            waiter.waitingOn = wait;
            breakCycle(waiter);
        }
    }

    static void endWait(@Nullable LocalProcess waiter) {
        if (waiter != null) {
            waiter.clearWait();
        }
    }

    static void breakCycle(LocalProcess origin) {
        Step step = stepFrom(origin);
        if (step == null || step.to().waitingOn == null) {
            return;
        }
        Map<LocalProcess, Step> path = new LinkedHashMap<>();

        while (step != null && path.putIfAbsent(step.from(), step) == null) {
            if (step.to() == origin) {
                fail(List.copyOf(path.values()));
                return;
            }
            step = stepFrom(step.to());
        }
    }

    private static void fail(List<Step> cycle) {
        // The steps were read one after another. They were all true at one moment only if they are all still true.
        if (cycle.stream().allMatch(step -> step.equals(stepFrom(step.from())))) {
            cycle.stream()
                    .filter(step -> step.waiting().kind == Wait.Kind.CALL)
                    .findFirst()
                    .ifPresent(call -> call.waiting().complete(explain(call, cycle)));
        }
    }

    private static Failure explain(Step call, List<Step> cycle) {
        Ref awaited = call.waiting().awaited;
        NameBinding<LocalProcess> name = awaited == null ? null : awaited.binding();
        boolean starting = cycle.stream().anyMatch(step -> step.waiting().kind == Wait.Kind.START);
        // The target has ended, and its supervisor cannot replace it before this call is over. The user has made no
        // mistake, so this is not reported as a deadlock.
        if (name != null && name.holder() == null && name.lastExit() != null && !starting) {
            return Failure.ended(name.lastExit());
        }
        String names = cycle.stream().map(step -> step.from() + " -> ").collect(Collectors.joining());
        return Failure.deadlock(names + cycle.getFirst().from());
    }

    private static @Nullable Step stepFrom(LocalProcess process) {
        Wait wait = process.waitingOn;
        Ref awaited = wait == null ? null : wait.awaited();
        if (wait == null || awaited == null) {
            return null;
        }
        LocalProcess next = awaited.responsibleProcess();
        Router router = next == null ? null : next.router();
        if (next == null || (router != null && router.waitsForAnyChild(wait))) {
            return null;
        }
        // A killed process has been interrupted, and is leaving its wait.
        return process.phase() == LocalProcess.Phase.ENDING ? null : new Step(process, wait, next);
    }

    private record Step(LocalProcess from, Wait waiting, LocalProcess to) {}
}
