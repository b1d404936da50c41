package io.actorboot.spi.inspect;

import io.actorboot.Address;
import io.actorboot.DeadLetter;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a node remembers of a dead letter. The payload is not part of it.
 *
 * @param time when it was found
 * @param type the kind of message
 * @param sender the sending process, if there was one
 * @param target where it was going
 * @param reason why it was not handled
 */
public record DeadLetterSummary(
        Instant time, String type, @Nullable Address sender, Address target, DeadLetter.Reason reason) {}
