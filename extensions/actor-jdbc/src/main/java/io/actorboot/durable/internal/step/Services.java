package io.actorboot.durable.internal.step;

import io.actorboot.ActorNode;
import io.actorboot.durable.internal.json.Fingerprints;
import io.actorboot.durable.internal.json.MessageCodec;
import io.actorboot.durable.internal.json.StoredJson;
import io.actorboot.durable.internal.relay.RetryPolicy;
import io.actorboot.durable.internal.store.NamedId;
import io.actorboot.durable.internal.store.StoreClient;
import io.actorboot.spi.LogLimit;
import io.actorboot.spi.NodeSpi;
import io.actorboot.spring.internal.config.JdbcSettings;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What all durable processes of a node share.
 *
 * @param node the node
 * @param client the way to the store
 * @param json the mapper
 * @param messages the codec of stored messages
 * @param fingerprints hashes idempotent calls
 * @param senders captures and restores who has sent a message
 * @param transactions finds the transactions of handlers
 * @param retries decides about messages that were not handled
 * @param settings the module's properties
 * @param uncommittedBytes about how much memory the steps take that wait for a commit
 * @param firedReminders the ids of the reminders whose handler has begun outside any step or transaction, until their
 *     rows show that
 * @param warnings limits the log
 */
public record Services(
        ActorNode node,
        StoreClient client,
        StoredJson json,
        MessageCodec messages,
        Fingerprints fingerprints,
        Senders senders,
        HandlerTransactions transactions,
        RetryPolicy retries,
        JdbcSettings settings,
        AtomicLong uncommittedBytes,
        Map<NamedId, Long> firedReminders,
        LogLimit warnings) {

    NodeSpi spi() {
        return NodeSpi.of(node);
    }

    long now() {
        return spi().time().now().toEpochMilli();
    }
}
