package io.actorboot.spi.transport;

import io.actorboot.RemoteMessage;
import io.actorboot.Topic;

/** Takes the place, in a message, of an object that stays on its node. */
@RemoteMessage("actorboot.Ticket")
public sealed interface HandleToken {

    /** The right to answer a call, as if the call had been forwarded under this id. */
    @RemoteMessage("actorboot.Reply")
    record ForReply(long id, long nanosLeft) implements HandleToken {}

    /** The right to publish on one registration of a topic. */
    @RemoteMessage("actorboot.Publisher")
    record ForPublisher(Topic topic, long token) implements HandleToken {}
}
