#!/usr/bin/env escript
%% One node of the publishing scenario on Erlang's pg. Its arguments are its number, the style and the members on each
%% of the nodes 1 and 2. Node 0 publishes, and prints a figure for each line that it reads.
-module(groups).
-mode(compile).
-export([main/1]).

-define(BLOCK, 100).
-define(EVENTS, 20).

main(["0", Style, Size]) ->
    {ok, _} = pg:start_link(),
    [true = net_kernel:connect_node(Node) || Node <- ['n1@127.0.0.2', 'n2@127.0.0.3']],
    Members = 2 * list_to_integer(Size),
    await(fun() -> length(pg:get_members(room)) =:= Members andalso length(pg:get_members(relays)) =:= 2 end),
    Group = case Style of "direct" -> room; "relayed" -> relays end,
    each_line(fun() ->
        Start = erlang:monotonic_time(nanosecond),
        [publish(Group, Id) || Id <- lists:seq(1, ?EVENTS)],
        Members * ?EVENTS * 1.0e3 / (erlang:monotonic_time(nanosecond) - Start)
    end);
main([_, _, Size]) ->
    {ok, _} = pg:start_link(),
    Count = list_to_integer(Size),
    Blocks = Count div ?BLOCK,
    Counts = atomics:new((Blocks + 1) * 16, []),
    Pids = [spawn(fun() -> member(Counts, Place div ?BLOCK * 16 + 17, Blocks) end) || Place <- lists:seq(0, Count - 1)],
    ok = pg:join(room, Pids),
    ok = pg:join(relays, spawn(fun relay/0)),
    each_line(fun() -> 0.0 end).

await(Condition) ->
    case Condition() of
        true -> ok;
        false -> timer:sleep(100), await(Condition)
    end.

each_line(Run) ->
    case io:get_line("") of
        eof -> ok;
        _ -> io:format("result ~f~n", [Run()]), each_line(Run)
    end.

publish(Group, Id) ->
    Message = {self(), {order, Id, <<"a fountain pen">>}},
    lists:foreach(fun(Pid) -> Pid ! Message end, pg:get_members(Group)),
    receive {got, Id} -> ok end,
    receive {got, Id} -> ok end.

relay() ->
    receive Message -> lists:foreach(fun(Pid) -> Pid ! Message end, pg:get_local_members(room)) end,
    relay().

%% The last member of a node to get a message tells the publisher.
member(Counts, Slot, Blocks) ->
    receive
        {Publisher, {order, Id, _}} ->
            case atomics:add_get(Counts, Slot, 1) rem ?BLOCK =:= 0 andalso atomics:add_get(Counts, 1, 1) rem Blocks =:= 0 of
                true -> Publisher ! {got, Id};
                false -> ok
            end
    end,
    member(Counts, Slot, Blocks).
