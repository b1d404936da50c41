package io.actorboot.benchmarks;

import java.util.function.IntUnaryOperator;

/** One runtime's way to do each scenario. A method runs it once, checks the result, and cleans up after itself. */
interface Scenarios extends AutoCloseable {

    /** Some actors together send this many messages to another. */
    Measurement flood(int senders, int messages) throws Exception;

    /** A token goes round a ring of actors, counting down. */
    Measurement ring(int size, int hops) throws Exception;

    /** One actor calls another, one call at a time, each with a time-out. */
    Measurement call(int calls) throws Exception;

    /** Starts an actor that replies with the number that it is called with, and gives a client the way to call it. */
    Measurement withEcho(Client client) throws Exception;

    /** Each actor spawns ten until there are this many leaves, whose numbers are summed back up. */
    Measurement spawnTree(int leaves) throws Exception;

    /**
     * An actor publishes events to this many subscribers. It publishes each event when all have received the previous
     * event.
     */
    Measurement fanOut(int subscribers, int events) throws Exception;

    /**
     * Each of this many keys is called once, which starts its actor. When all exist, all are stopped.
     *
     * @param memory whether to give the heap that they take together, in place of the time
     */
    Measurement keyed(int keys, boolean memory) throws Exception;

    /** Each of this many actors gets one message and blocks on it for 10 ms. */
    Measurement blocking(int actors) throws Exception;

    /** The heap that this many actors take after they have each handled one message. */
    Measurement idleMemory(int actors) throws Exception;

    @Override
    void close();

    interface Client {
        Measurement run(IntUnaryOperator call) throws Exception;
    }
}
