package io.actorboot.internal.supervision;

import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.internal.spi.Supervision;
import io.actorboot.internal.support.Nanos;
import io.actorboot.spi.NodeSpi;
import java.time.Duration;
import java.util.Collection;
import java.util.List;

/**
 * Stops processes on behalf of a pool, a keyed actor or an application. Call it only from the callbacks of the owning
 * process.
 */
public final class Stopper {

    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

    private final ActorNode node;
    private final Supervision supervision;
    private final NodeSpi spi;
    private final String owner;

    Stopper(ActorContext ctx, String owner) {
        this.node = ctx.node();
        this.supervision = Supervision.of(ctx);
        this.spi = NodeSpi.of(node);
        this.owner = owner;
    }

    /** Checks that the options set no name and no link, because the owner names and watches its processes itself. */
    public static SpawnOptions checkNoNameOrLink(SpawnOptions options, String whose) {
        if (options.name().isPresent() || options.linkToChild() || options.linkToParent()) {
            throw new IllegalArgumentException("the options of " + whose + " must set no name and no link");
        }
        return options;
    }

    long deadlineAfter(Duration timeout) {
        return spi.time().nanoTime() + Nanos.of(timeout);
    }

    /** Stops the processes together, kills any that are still alive at the deadline, and returns when all are gone. */
    void stop(Collection<ActorRef> processes, long deadline) {
        processes.forEach(process -> node.exit(process, ExitStatus.SHUTDOWN));
        List<ActorRef> late = processes.stream()
                .filter(process -> !supervision.awaitExit(process, deadline - deadlineAfter(Duration.ZERO)))
                .toList();
        if (!late.isEmpty()) {
            spi.logger("io.actorboot.Supervisor")
                    .warn(
                            "{} kills {} processes that did not stop in time, such as {}. If their work takes "
                                    + "longer, raise their stop time-out or the node's drain time-out",
                            owner,
                            late.size(),
                            late.getFirst());
        }
        kill(late);
    }

    void kill(Collection<ActorRef> processes) {
        processes.forEach(node::kill);
        processes.forEach(process -> supervision.awaitExit(process, Nanos.FOREVER));
    }
}
