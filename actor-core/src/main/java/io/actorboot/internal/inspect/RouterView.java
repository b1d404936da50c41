package io.actorboot.internal.inspect;

import static java.util.Objects.requireNonNull;

import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.ProcessMetrics;
import io.actorboot.internal.process.Router;
import io.actorboot.internal.report.Counters;
import io.actorboot.spi.inspect.ChildSummary;
import io.actorboot.spi.inspect.ProcessInfo;
import io.actorboot.spi.inspect.ProcessState;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The view of a pool or a keyed actor, whose work is done by its children. It visits only the busy children. What the
 * others have done is in the router's totals.
 */
final class RouterView extends ProcessView {

    private static final int MAX_BUSIEST = 5;

    private final Router router;
    private final Function<Router, List<LocalProcess>> busyChildren;

    RouterView(Router router, Function<Router, List<LocalProcess>> busyChildren) {
        super(router.owner);
        this.router = router;
        this.busyChildren = busyChildren;
    }

    private Stream<ProcessView> busy() {
        return busyChildren.apply(router).stream().map(ProcessView::new);
    }

    @Override
    public ProcessState state() {
        ProcessState own = super.state();
        boolean hasWork = own == ProcessState.IDLE
                && (router.hasWork() || busy().findAny().isPresent());
        return hasWork ? ProcessState.RUNNING : own;
    }

    @Override
    public int mailboxSize() {
        long sum =
                super.mailboxSize() + busy().mapToLong(ProcessView::mailboxSize).sum();
        return (int) Math.min(sum, Integer.MAX_VALUE);
    }

    @Override
    public long messages() {
        return super.messages()
                + router.childTotals.messages.sum()
                + busyChildren.apply(router).stream()
                        .mapToLong(ProcessMetrics::handledInTurn)
                        .sum();
    }

    @Override
    public long sent() {
        return super.sent() + router.childTotals.sent.sum();
    }

    @Override
    public long runningNanos() {
        return super.runningNanos()
                + router.childTotals.runningNanos.sum()
                + busy().mapToLong(ProcessView::callbackNanos).sum();
    }

    @Override
    public Optional<ChildSummary> children() {
        // The figures are copied, because they keep changing and the order of a heap must not.
        record Load(ProcessInfo child, int mailbox, long callbackNanos) {}
        Comparator<Load> lightestFirst = Comparator.comparingInt(Load::mailbox).thenComparingLong(Load::callbackNanos);
        PriorityQueue<Load> busiest = new PriorityQueue<>(lightestFirst);
        busy().forEach(child -> {
            busiest.add(new Load(child, child.mailboxSize(), child.callbackNanos()));
            if (busiest.size() > MAX_BUSIEST) {
                busiest.remove();
            }
        });
        Counters counters = router.childCounters();
        // A component's counters also have the restarts under the earlier processes of this pool or keyed actor.
        boolean isComponent = counters != null && counters.name().equals(name());
        return Optional.of(new ChildSummary(
                router.size(),
                busyChildren.apply(router).size(),
                isComponent ? requireNonNull(counters).restarts() : router.childTotals.restarts.sum(),
                counters == null ? null : counters.name(),
                busiest.stream()
                        .sorted(lightestFirst.reversed())
                        .map(Load::child)
                        .toList()));
    }
}
