package io.actorboot.durable.internal.relay;

import io.actorboot.ActorContext;
import io.actorboot.durable.internal.json.MessageCodec;
import io.actorboot.durable.internal.store.MessageRow;
import io.actorboot.spi.StoredMessage;
import java.util.Map;

/** Runs a stored message's handler in its receiver's turn, and reports the result to the delivery. */
public interface Receivers {

    void handle(StoredDelivery delivery, ActorContext receiver, StoredMessage.Handler handler) throws Exception;

    /** Returns the message for the row. */
    Object decode(MessageRow row) throws MessageCodec.UnreadableException;

    /** Returns the sender's trace, in the form that the node has exported it. */
    Map<String, String> traceOf(MessageRow row);
}
