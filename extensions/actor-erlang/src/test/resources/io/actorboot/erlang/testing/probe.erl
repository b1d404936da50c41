%% The Erlang side of the tests: a shell on standard input, a gen_server, and a generator of terms.
-module(probe).
-behaviour(gen_server).
-export([main/0, next/0, terms/2]).
-export([start/1, init/1, handle_call/3, handle_cast/2, handle_info/2]).

%% Evaluates each line, and prints its value after a mark. The line "reset" begins a new shell process.
main() ->
    io:setopts([{encoding, unicode}]),
    {_, Monitor} = spawn_monitor(fun() ->
        process_flag(trap_exit, true),
        register(shell, self()),
        io:format("=> ready~n"),
        shell([])
    end),
    receive {'DOWN', Monitor, _, _, _} -> main() end.

shell(Bindings) ->
    case io:get_line("") of
        eof -> halt();
        "reset\n" -> ok;
        Line ->
            {value, Value, Next} =
                try
                    {ok, Tokens, _} = erl_scan:string(Line),
                    {ok, Expressions} = erl_parse:parse_exprs(Tokens),
                    erl_eval:exprs(Expressions, Bindings)
                catch Class:Reason -> {value, {Class, Reason}, Bindings}
                end,
            io:format("=> ~0tp~n", [Value]),
            shell(Next)
    end.

next() ->
    receive Message -> Message after 30000 -> nothing_came end.

%% A server under a name, in place of any that has it. It tells the shell what it is cast and sent.
start(Name) ->
    catch gen_server:stop(Name),
    {ok, Pid} = gen_server:start({local, Name}, ?MODULE, self(), []),
    Pid.

init(Shell) -> {ok, Shell}.

handle_call({exit, Reason}, _From, _Shell) -> exit(Reason);
handle_call({answer, Reply}, _From, Shell) -> {reply, Reply, Shell};
handle_call(later, From, Shell) -> Shell ! {from, From}, {noreply, Shell};
handle_call(whoami, _From, Shell) -> {reply, self(), Shell};
handle_call(Request, _From, Shell) -> {reply, Request, Shell}.

handle_cast(Message, Shell) -> Shell ! {cast, Message}, {noreply, Shell}.

handle_info(Message, Shell) -> Shell ! {info, Message}, {noreply, Shell}.

terms(Seed, Count) ->
    rand:seed(exsss, Seed),
    [term(4) || _ <- lists:seq(1, Count)].

term(0) -> leaf(rand:uniform(16));
term(Depth) ->
    Some = fun() -> [term(Depth - 1) || _ <- upto(4)] end,
    case rand:uniform(12) of
        1 -> Some();
        2 -> list_to_tuple(Some());
        3 -> maps:from_list([{Key, term(Depth - 1)} || Key <- Some()]);
        4 -> [term(Depth - 1) | Some()] ++ atom();
        5 -> Free = term(Depth - 1), fun() -> Free end;
        6 -> list_to_tuple([integer(9) || _ <- upto(300)]);
        7 -> maps:from_list([{integer(70), atom()} || _ <- upto(50)]);
        _ -> term(0)
    end.

leaf(1) -> integer(rand:uniform(70));
leaf(2) -> integer(rand:uniform(3000));
leaf(3) -> pick([1, -1]) * (1 bsl pick([0, 8, 27, 31, 32, 63, 64, 2040])) + pick([-1, 0, 1]);
leaf(4) -> rand:normal() * math:pow(10, rand:uniform(600) - 300);
leaf(5) -> pick([0.0, -1.0 * 0.0, 5.0e-324, 1.7976931348623157e308]);
leaf(6) -> atom();
leaf(7) -> pick([true, false, undefined, nil, '', list_to_atom(lists:duplicate(255, 16#1F600))]);
leaf(8) -> bytes(300);
leaf(9) -> Bits = rand:uniform(7), <<(bytes(20))/binary, (rand:uniform(100)):Bits>>;
leaf(10) -> binary_to_list(bytes(40));
leaf(11) -> pick([self(), whereis(init), spawn(fun() -> ok end), foreign_pid()]);
leaf(12) -> make_ref();
leaf(13) -> pick(erlang:ports());
leaf(14) -> pick([fun lists:map/2, fun atom/0]);
leaf(15) -> pick([[], {}, #{}, <<>>]);
leaf(16) -> try apply(erlang, alias, []) catch error:undef -> make_ref() end.

foreign_pid() ->
    binary_to_term(<<131, 88, 119, 7, "old@far", (rand:uniform(32767)):32, (rand:uniform(8191)):32, (rand:uniform(9) - 1):32>>).

integer(Bits) -> rand:uniform(1 bsl Bits) - (1 bsl (Bits - 1)).
atom() -> list_to_atom([pick([$a, $Z, $', $\s, 16#E9, 16#4E2D, 16#1F600]) || _ <- upto(6)]).
bytes(Most) -> << <<(rand:uniform(256) - 1)>> || _ <- upto(Most) >>.
upto(Most) -> lists:seq(1, rand:uniform(Most + 1) - 1).
pick(List) -> lists:nth(rand:uniform(length(List)), List).
