package io.actorboot.benchmarks;

import io.actorboot.Actor;
import io.actorboot.ActorContext;
import io.actorboot.ActorNode;
import io.actorboot.ActorRef;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;

/** How late other work runs while actors that never go idle keep every core busy. */
final class FairnessBenchmarks {

    private static final Duration NAP = Duration.ofMillis(1);
    private static final int WARM_UPS = 200;
    private static final int SAMPLES = 1_000;

    private FairnessBenchmarks() {}

    static void run() throws Exception {
        ActorNode node = ActorNode.start("fairness");
        try {
            for (int pair = 0; pair < 2 * Runtime.getRuntime().availableProcessors(); pair++) {
                ActorRef first = node.spawn(Bouncer::new);
                first.send(node.spawn(Bouncer::new));
            }
            ActorRef sleeper = node.spawn(Sleeper::new);
            System.out.println("| late by, ms | p50 | p99 | most |\n|---|---|---|---|");
            print("a virtual thread's sleep", () -> {
                FutureTask<Long> sleep = new FutureTask<>(FairnessBenchmarks::sleep);
                Thread.startVirtualThread(sleep);
                return sleep.get();
            });
            print("a handler's sleep", () -> sleeper.call(NAP, Long.class));
            print("a timer's message", () -> {
                CompletableFuture<Long> slept = new CompletableFuture<>();
                sleeper.send(new SetAlarm(slept));
                return slept.get();
            });
        } finally {
            node.closeNow();
        }
    }

    private static long sleep() throws InterruptedException {
        long began = System.nanoTime();
        Thread.sleep(NAP);
        return System.nanoTime() - began;
    }

    private static void print(String label, Callable<Long> napNanos) throws Exception {
        double[] late = new double[WARM_UPS + SAMPLES];
        for (int i = 0; i < late.length; i++) {
            late[i] = (napNanos.call() - NAP.toNanos()) / 1e6;
        }
        Arrays.sort(late, WARM_UPS, late.length);
        System.out.printf(
                "| %s | %s | %s | %s |%n",
                label,
                Row.number(late[WARM_UPS + SAMPLES / 2]),
                Row.number(late[WARM_UPS + SAMPLES * 99 / 100]),
                Row.number(late[late.length - 1]));
    }

    /** Sends its own ref to the ref that it gets. */
    private static final class Bouncer implements Actor {
        @Override
        public void onMessage(ActorContext ctx, Object partner) {
            ((ActorRef) partner).send(ctx.self());
        }
    }

    private record Alarm(long setAt, CompletableFuture<Long> slept) {}

    private static final class Sleeper implements Actor {
        @Override
        public Object onCall(ActorContext ctx, Object request) throws InterruptedException {
            return sleep();
        }

        @Override
        public void onMessage(ActorContext ctx, Object message) {
            if (message instanceof SetAlarm(CompletableFuture<Long> slept)) {
                ctx.sendAfter(NAP, ctx.self(), new Alarm(System.nanoTime(), slept));
            } else if (message instanceof Alarm alarm) {
                alarm.slept().complete(System.nanoTime() - alarm.setAt());
            }
        }
    }

    private record SetAlarm(CompletableFuture<Long> slept) {}
}
