package io.actorboot.spi.transport;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A node whose connection has broken, or which has refused this node's cookie, and which has not connected since.
 *
 * @param name the name of the node
 * @param time when the connection broke or was first refused
 * @param cause why it broke or was refused
 * @param lastAttempt why the latest attempt to connect again has failed, if there has been an attempt
 * @param refusesCookie whether the latest attempt has failed because the cookies differ
 */
public record LostNode(
        String name, Instant time, String cause, @Nullable String lastAttempt, boolean refusesCookie) {}
