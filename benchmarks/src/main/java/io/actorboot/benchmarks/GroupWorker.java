package io.actorboot.benchmarks;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * One of three nodes in the publishing scenario. Node 0 publishes, and the other two have the members. The arguments
 * are the contender, the node's number, the members on each of those two, and the ports of all three nodes.
 */
public final class GroupWorker {

    static final int EVENTS = 20;

    private GroupWorker() {}

    public static void main(String[] args) throws Exception {
        Contender contender = Contender.valueOf(args[0]);
        int number = Integer.parseInt(args[1]);
        int members = Integer.parseInt(args[2]);
        List<Integer> ports = Stream.of(args).skip(3).map(Integer::valueOf).toList();
        Side side = contender == Contender.ACTOR_BOOT
                ? new ActorBootGroups(number, ports)
                : new PekkoGroups(number, ports, contender == Contender.PEKKO_TUNED);
        if (number > 0) {
            side.addMembers(members, new DeliveryCounter(members, Integer.MAX_VALUE));
        } else {
            side.awaitMembers(2 * members);
        }
        ForkedProgram.serve(() -> number > 0 ? 0 : Scenario.Unit.MILLIONS_A_SECOND.of(publish(side, 2L * members)));
        System.exit(0);
    }

    private static Measurement publish(Side side, long members) throws Exception {
        CompletableFuture<Long> done = new CompletableFuture<>();
        return Measurement.timed(
                members * EVENTS, () -> side.publish(new Rounds(done)), done, 2 * Measurement.sumBelow(EVENTS));
    }

    /** Says what the publisher does next. It publishes when both nodes have confirmed the last order. */
    static final class Rounds {
        private final CompletableFuture<Long> done;
        private int confirmations;
        private long sum;

        Rounds(CompletableFuture<Long> done) {
            this.done = done;
        }

        void confirm(long id, Consumer<RemoteWorker.Order> publish) {
            sum += id;
            if (++confirmations == 2 * EVENTS) {
                done.complete(sum);
            } else if (confirmations % 2 == 0) {
                publish.accept(RemoteWorker.Order.numbered(confirmations / 2));
            }
        }
    }

    /** One runtime's node. */
    interface Side {

        /** The member that completes a round in the counter sends the order's number to its publisher. */
        void addMembers(int count, DeliveryCounter counter);

        void awaitMembers(int count) throws InterruptedException;

        /** Starts an actor that publishes the first order. */
        void publish(Rounds rounds);
    }
}
