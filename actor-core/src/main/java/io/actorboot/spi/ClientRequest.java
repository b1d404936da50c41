package io.actorboot.spi;

import io.actorboot.ActorRef;
import io.actorboot.io.Connected;
import io.actorboot.io.Disconnected;

/**
 * A request that brings a process a message from a connection which does not belong to it, and which outlasts it.
 *
 * <p>A process knows a client once it has accepted its {@link Connected}. It forgets the client when it gets
 * {@link Disconnected}, through a request or because the relay has ended. A second {@code Connected} is not handled
 * again, and any other message is handled only by a process that knows the client. The reply is the ref of the process,
 * or null if the message was not handled for that reason.
 */
public interface ClientRequest extends CountedRequest, RuntimeRequest {

    /** Returns the process that speaks for the client, and that ends with the client's status. */
    ActorRef relay();

    /** Returns the connection, which the process sees as the sender. */
    ActorRef connection();

    /** Returns the message that the process handles. */
    Object message();
}
