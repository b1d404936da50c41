package io.actorboot.internal.cron;

import static java.util.Objects.requireNonNullElseGet;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorException;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import io.actorboot.ExitStatus;
import io.actorboot.SpawnOptions;
import io.actorboot.cron.CronJob;
import io.actorboot.cron.CronTask;
import io.actorboot.cron.CronTick;
import io.actorboot.spi.NodeSpi;
import java.util.concurrent.CompletableFuture;

/** Starts one run of a job, by sending a message or spawning a process. */
final class CronAction {

    private CronAction() {}

    /** Begins a run without blocking. The future completes when it is over. */
    static CompletableFuture<?> begin(ActorNode node, CronJob job, CronTick tick) {
        NodeSpi spi = NodeSpi.of(node);
        if (job.target().isPresent()) {
            return spi.sendTracked(job.target().get(), tick);
        }
        return CompletableFuture.supplyAsync(() -> spawn(node, job, tick), spi::execute)
                .thenCompose(node::whenExited)
                .thenCompose(status -> status.isNormal()
                        ? CompletableFuture.completedFuture(status)
                        : CompletableFuture.failedFuture(causeOf(status)));
    }

    private static ActorRef spawn(ActorNode node, CronJob job, CronTick tick) {
        SpawnOptions options = job.options()
                .withEnv("cron.node", node.name())
                .withEnv("cron.job", tick.job())
                .withEnv("cron.time", tick.time());
        if (job.node().filter(where -> !where.equals(node.name())).isPresent()) {
            return node.network().node(job.node().get()).spawn(job.factoryName().orElseThrow(), options);
        }
        if (job.factoryName().isPresent()) {
            return node.spawn(job.factoryName().get(), options);
        }
        if (job.factory().isPresent()) {
            return node.spawn(job.factory().get(), options);
        }
        ActorRef process = node.spawn(() -> new CronRun(job.task().orElseThrow()), options);
        process.send(tick);
        return process;
    }

    private static Throwable causeOf(ExitStatus status) {
        return requireNonNullElseGet(status.cause(), () -> new ActorException("its process ended with " + status));
    }

    /**
     * Runs a job's task in a process, so that a closing node waits for the task and an operator can see and kill it.
     */
    private record CronRun(CronTask task) implements Actor {

        @Override
        public void onMessage(ActorContext ctx, Object tick) throws Exception {
            task.run((CronTick) tick);
            ctx.stop();
        }
    }
}
