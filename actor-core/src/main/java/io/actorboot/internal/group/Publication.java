package io.actorboot.internal.group;

import static java.util.Objects.requireNonNull;

import io.actorboot.Address;
import io.actorboot.internal.process.ContextPropagation;
import io.actorboot.internal.process.LocalProcess;
import io.actorboot.internal.process.NodeRuntime;
import io.actorboot.internal.remote.RemoteSendSettings;
import io.actorboot.internal.remote.Session;
import io.actorboot.internal.support.DeliveryResult;
import io.actorboot.internal.support.Failure;
import io.actorboot.internal.topic.FanOut;
import io.actorboot.remote.BadMessageException;
import io.actorboot.spi.transport.GroupMessage;
import io.actorboot.spi.transport.Packet;
import org.jspecify.annotations.Nullable;

/**
 * One message that is published on this node.
 *
 * @param fanOut how it is delivered here
 * @param sender the process whose order and compression its packets get
 */
record Publication(String group, FanOut fanOut, @Nullable LocalProcess sender) {

    /** Sends it to one node. A refusal is a dead letter. */
    DeliveryResult sendTo(Session session, NodeRuntime runtime) {
        DeliveryResult result;
        try {
            Packet packet = new Packet.Send(
                    0,
                    fanOut.from(),
                    null,
                    fanOut.lane().priority(),
                    false,
                    ContextPropagation.export(fanOut.context()),
                    new GroupMessage.Publish(group, fanOut.message()));
            result = session.trySend(packet, Session.orderOf(sender), RemoteSendSettings.compressionOf(sender));
        } catch (BadMessageException e) {
            result = DeliveryResult.refused(Failure.badMessage(String.valueOf(e.getMessage())));
        }
        if (!result.isAccepted()) {
            deadLetter(runtime, session.name(), result);
        }
        return result;
    }

    void deadLetter(NodeRuntime runtime, String node, DeliveryResult refusal) {
        runtime.deadLetters.record(
                fanOut.message(),
                fanOut.from(),
                new Address.Name(node, group),
                refusal,
                () -> ", which is a group: " + requireNonNull(refusal.cause()).text());
    }
}
