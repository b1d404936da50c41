package io.actorboot.durable.docs;

import io.actorboot.ActorContract;

@ActorContract
public interface Stock {
    void reserve(String order, int count);

    void release(String order);

    int add(int count);
}
