package io.actorboot.net.internal.wire;

/**
 * The reason why an acceptor refuses a link. Only the ordinal is sent, because the sender is not trusted yet, so the
 * order of the constants must not change.
 */
public enum HandshakeRefusal {
    UNKNOWN("it has refused, for a reason that this version does not know"),
    VERSION("it speaks another version of the protocol"),
    NAME("the node there has another name"),
    COOKIE("the cookies differ, or something between the two nodes has replaced the TLS certificate"),
    CROSSED("it is dialling this node at the same time"),
    GONE("the connection that the link was for has ended"),
    CLOSING("it is closing");

    public final String text;

    HandshakeRefusal(String text) {
        this.text = text;
    }
}
