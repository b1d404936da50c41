package io.actorboot.spi;

/** A message of Actor Boot's own, whose class name would mean nothing to a user who reads it in a log or an error. */
public interface LabeledMessage {

    /** Returns the kind of message in terms of the public API. It must not contain the message's content. */
    String label();
}
