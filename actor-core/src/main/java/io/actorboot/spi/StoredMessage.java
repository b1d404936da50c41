package io.actorboot.spi;

import io.actorboot.ActorContext;
import java.util.Map;

/**
 * A one-way message whose original is kept elsewhere until it has been handled. It never leaves this node, does not
 * pass to the receiver's next process, and is never a dead letter. The runtime calls one of the two callbacks, and both
 * if the receiver is abandoned in its handler.
 */
public interface StoredMessage {

    /** Returns the message that the actor sees. */
    Object payload();

    /** Returns the sender's context, as {@link NodeSpi#exportTrace} has given it. */
    Map<String, String> context();

    /** Runs in the receiver's turn, and decides whether to run the handler. What it throws crashes the receiver. */
    void deliver(ActorContext receiver, Handler handler) throws Exception;

    /** Says that the message has been refused, or that its receiver has ended first. It must be quick. */
    void lost(String reason);

    /** The receiver's handler for the message. */
    interface Handler {

        /** Runs the handler. {@link ProcessSpi} then says whether it has accepted the message. */
        void run() throws Exception;
    }
}
