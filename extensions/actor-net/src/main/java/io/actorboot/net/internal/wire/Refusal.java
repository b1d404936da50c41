package io.actorboot.net.internal.wire;

/** Why an acceptor says no, in the order of their numbers. Only a number crosses: the sender is not trusted yet. */
public enum Refusal {
    UNKNOWN("it has refused, for a reason that this version does not know"),
    VERSION("it speaks another version of the protocol"),
    NAME("the node there has another name"),
    COOKIE("the cookies differ, or something between the two nodes has replaced the TLS certificate"),
    CROSSED("it is dialling this node at the same time"),
    GONE("the connection that the link was for has ended"),
    CLOSING("it is closing");

    public final String text;

    Refusal(String text) {
        this.text = text;
    }
}
