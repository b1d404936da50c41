package io.actorboot.docs;

import io.actorboot.ActorContract;
import io.actorboot.OneWay;

@ActorContract
interface Account {
    long deposit(long cents);

    @OneWay
    void freeze();
}
