package io.actorboot.spi.transport;

import io.actorboot.ExitStatus;
import io.actorboot.RemoteMessage;
import io.actorboot.spi.CallFailure;
import org.jspecify.annotations.Nullable;

/**
 * A failure in the form that is sent to another node.
 *
 * @param reason chooses the type of the caller's exception
 * @param text the end of the exception's message
 * @param cause the cause of the exception or, for a rejection, the exception itself
 * @param status how the target ended, if that is known
 */
@RemoteMessage("actorboot.Problem")
public record RemoteFailure(
        CallFailure reason,
        String text,
        @Nullable Throwable cause,
        @Nullable ExitStatus status) {}
