package io.actorboot.benchmarks;

import io.actorboot.RemoteMessage;

/**
 * One node of a pair. Its arguments are the contender, {@code serve} or a scenario, the server's port, and the size.
 */
public final class RemoteWorker {

    private RemoteWorker() {}

    public static void main(String[] args) throws Exception {
        Contender contender = Contender.valueOf(args[0]);
        boolean serves = args[1].equals("serve");
        int port = Integer.parseInt(args[2]);
        int size = Integer.parseInt(args[3]);
        Side side = contender == Contender.ACTOR_BOOT
                ? new ActorBootRemote(serves, port)
                : new PekkoRemote(serves, port, contender == Contender.PEKKO_TUNED);
        ForkedProgram.serve(() -> serves
                ? 0
                : Scenario.Unit.MILLIONS_A_SECOND.of(args[1].equals("flood") ? side.flood(size) : side.call(size)));
        System.exit(0);
    }

    /** The message that crosses the network. */
    @RemoteMessage
    public record Order(long id, String item) {

        static Order numbered(long id) {
            return new Order(id, "a fountain pen");
        }
    }

    /** The client's node. Each scenario checks the sum of the numbers that have arrived. */
    interface Side {

        /**
         * An actor sends orders to an actor on the other node. The number of orders is a multiple of the batch size.
         */
        Measurement flood(int orders) throws Exception;

        /**
         * An actor calls an actor on the other node, one call at a time, each with a time-out, and gets the order back.
         */
        Measurement call(int calls) throws Exception;
    }
}
