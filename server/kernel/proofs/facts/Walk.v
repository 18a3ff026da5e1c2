(** The walk, at one choice of the unknown values: [walk/]. *)

From Bllp Require Export Functions.

Inductive frame :=
| ForLeft (o : operation) (right : term)
| ForRight (o : operation) (left : value)
| ForField (data constructor : nat) (done : list value) (todo : list term)
| ForLet (x : nat) (body : term)
| ForArms (arms : list (pattern * term)).

Inductive held :=
| HeldValue (v : value)
| HeldClosure (t : term) (e : list (nat * held))
(** Each entry spends one of a resource. *)
| Counted (resource : nat) (inner : held)
| HeldStack (s : frames)
(** A function argument of the root. It is always counted, so it stands with its resource. *)
| Foreign (resource : nat) (f : unknown_function)

with frames :=
| Empty
| Assumed
(** Leaves the procedure by a channel, or ends a trial. *)
| Exit (number : nat)
| Pushed (argument : held) (rest : frames)
| Waiting (f : frame) (e : list (nat * held)) (rest : frames).

Inductive point := At (focus : held) (s : frames) | Stopped.

(** The exits below [exits] are taken. *)
Record state := State { exits : nat; position : point }.

Definition can_run (b : held) := match b with HeldStack _ => false | _ => true end.

(** Amounts of resources. The first three are the [models]; the others count entries of arguments. *)
Definition spent := list (nat * nat).

Definition models := [steps; machine; ticks].

Definition pay (t : transition) : spent := [(0, @price steps t); (1, @price machine t); (2, @price ticks t)].

Definition amount (T : spent) (resource : nat) :=
  list_sum (map (fun item => if fst item =? resource then snd item else 0) T).

(** The first arm that fits, and what it binds. *)
Fixpoint choose_arm (v : value) (arms : list (pattern * term)) :=
  match arms, v with
  | [], _ => None
  | (Any x, t) :: _, _ => Some (t, [x], [v])
  | (Constructor d c xs, t) :: others, Constructed d' c' fields =>
      if (d =? d') && (c =? c') then Some (t, xs, fields) else choose_arm v others
  | _ :: others, Integer _ => choose_arm v others
  end.

Definition walk_fields d c done todo e s :=
  match todo with
  | [] => At (HeldValue (Constructed d c done)) s
  | t :: todo => At (HeldClosure t e) (Waiting (ForField d c done todo) e s)
  end.

(** A return costs nothing here, since the price of its frame includes it. *)
Definition walk_give `{Overflow} (v : value) (s : frames) : option point :=
  match s with
  | Assumed => Some Stopped
  | Waiting (ForLeft o r) e rest => Some (At (HeldClosure r e) (Waiting (ForRight o v) e rest))
  | Waiting (ForRight o l) _ rest =>
      match l, v with
      | Integer a, Integer b => Some (At (HeldValue (walk_operate o a b)) rest)
      | _, _ => None
      end
  | Waiting (ForField d c done todo) e rest => Some (walk_fields d c (done ++ [v]) todo e rest)
  | Waiting (ForLet x t) e rest => Some (At (HeldClosure t ((x, HeldValue v) :: e)) rest)
  | Waiting (ForArms arms) e rest =>
      match choose_arm v arms with
      | Some (t, xs, vs) => Some (At (HeldClosure t (bind_all HeldValue xs vs e)) rest)
      | None => None
      end
  | _ => None
  end.

(** The rule [unfold] is the case of a definition: its body is walked in place. *)
Definition walk_enter `{Program} (t : term) e (s : frames) : option (spent * point) :=
  let go price t e s := Some (pay price, At (HeldClosure t e) s) in
  match t, s with
  | Var x, _ =>
      match lookup x e with
      | Some b => if can_run b then Some (pay OnVariable, At b s) else None
      | None => None
      end
  | Global name, _ => match body name with Some u => go OnCall u [] s | None => Some ([], Stopped) end
  | App f u, _ => go OnApplication f e (Pushed (HeldClosure u e) s)
  | Lambda x t, Pushed argument rest => go OnLambda t ((x, argument) :: e) rest
  | Mu a t, _ => go OnMu t ((a, HeldStack s) :: e) Empty
  | Name a t, Empty => match lookup a e with Some (HeldStack s) => go OnName t e s | _ => None end
  | AssumedName t, Empty => go OnName t e Assumed
  | Literal n, _ => Some (pay OnLiteral, At (HeldValue (Integer n)) s)
  | Operator o l r, _ => go OnOperator l e (Waiting (ForLeft o r) e s)
  | Construct d c fields, _ => Some (pay (OnConstructor (length fields)), walk_fields d c [] fields e s)
  | Match t arms, _ => go OnMatch t e (Waiting (ForArms arms) e s)
  | LetStrict x t u, _ => go OnMatch t e (Waiting (ForLet x u) e s)
  | Tick t, _ => go OnTick t e s
  | Undefined, _ => Some ([], Stopped)
  | _, _ => None
  end.

Definition walk_step `{Overflow} `{Program} (b : held) (s : frames) : option (spent * point) :=
  match b with
  | HeldValue v => option_map (pair []) (walk_give v s)
  | HeldClosure t e => walk_enter t e s
  | Counted resource inner => Some ([(resource, 1)], At inner s)
  | HeldStack _ | Foreign _ _ => None
  end.

(** A chain of variables only adds to the price. *)
Inductive skips : held -> spent -> held -> Prop :=
| skips_nothing b : skips b [] b
| skips_counted resource b T b' : skips b T b' -> skips (Counted resource b) ([(resource, 1)] ++ T) b'
| skips_variable x e b T b' :
    lookup x e = Some b -> can_run b = true -> skips b T b' ->
    skips (HeldClosure (Var x) e) (pay OnVariable ++ T) b'.

(** A chain of variables that ends at an unknown function, with the price of an entry. *)
Inductive is_foreign (f : unknown_function) : held -> spent -> Prop :=
| foreign_itself resource : is_foreign f (Foreign resource f) [(resource, 1)]
| foreign_variable x e b T :
    lookup x e = Some b -> is_foreign f b T -> is_foreign f (HeldClosure (Var x) e) (pay OnVariable ++ T).

(** A counted argument of a call. The callee gets the [target] in place of the [source], and the
    caller pays the [fee] for each entry. If it does not return, the run goes on at [escape]. *)
Record passed_argument := Passed { source : held; target : held; fee : spent; escape : option state }.

Section Capture.
Variable arguments : list passed_argument.
Variable channels : list frames.

(** What the caller holds, and what the callee gets for it. *)
Inductive capture : held -> held -> Prop :=
| capture_value v : capture (HeldValue v) (HeldValue v)
| capture_continuation channel s :
    nth_error channels channel = Some s -> capture (HeldStack s) (HeldStack (Exit channel))
| capture_counted j p b :
    nth_error arguments j = Some p -> can_run (source p) = true -> capture (target p) b ->
    capture (source p) (Counted (3 + j) b)
| capture_foreign j p f :
    nth_error arguments j = Some p -> is_foreign f (source p) (fee p) -> capture (source p) (Foreign (3 + j) f)
| capture_closure t e kept :
    (forall x, lookup x e = None -> lookup x kept = None) ->
    (forall x b b', lookup x e = Some b -> lookup x kept = Some b' -> capture b b') ->
    capture (HeldClosure t e) (HeldClosure t kept).

Inductive pass : frames -> frames -> Prop :=
| pass_nothing : pass Empty Empty
| pass_rest channel s : nth_error channels channel = Some s -> pass s (Exit channel)
| pass_argument b b' s s' : capture b b' -> pass s s' -> pass (Pushed b s) (Pushed b' s').

Definition fee_of (resource : nat) : spent :=
  match resource with
  | S (S (S j)) => match nth_error arguments j with Some p => fee p | None => [] end
  | _ => [(resource, 1)]
  end.

(** What the caller spends if the callee spends these [counts]. *)
Definition bill (counts : nat -> nat) : spent :=
  flat_map (fun r => map (fun item => (fst item, counts r * snd item)) (fee_of r))
    (seq 0 (3 + length arguments)).

End Capture.

(** Only a pair ends with [Both]. *)
Inductive ending := Leaves (channel : nat) (v : value) | Stops | Both (first second : value).

Definition come_back (channels : list frames) (how : ending) : option point :=
  match how with
  | Leaves channel v => option_map (At (HeldValue v)) (nth_error channels channel)
  | Stops => Some Stopped
  | Both _ _ => None
  end.

(** [W st Q]: each way from [st] comes to a state, having spent something, of which [Q] holds. *)
Definition walking := state -> (state -> spent -> Prop) -> Prop.

(** The walk of a procedure with this many [channels] has come to an end that is [allowed]. *)
Definition leave (channels : nat) (allowed : ending -> (nat -> nat) -> Prop) (st : state) (T : spent) :=
  exists how, come_back (map Exit (seq 0 channels)) how = Some (position st) /\ allowed how (amount T).

Inductive slot_kind := ByName (b : held) | Chained (b : held) | Unknown (b : held).

Definition rate_counts f resource := match resource with S (S (S j)) => nth j (rates f) 0 | _ => 0 end.

Definition is_counted (b : held) := match b with Counted _ _ | Foreign _ _ => true | _ => false end.

Section Alike.
(** The function arguments of the root. *)
Variable is_given : unknown_function -> Prop.

(** The same code and values, with no continuation in them. Only the numbers of resources differ. *)
Inductive alike : held -> held -> Prop :=
| alike_value v : alike (HeldValue v) (HeldValue v)
| alike_counted r r' b b' : alike b b' -> alike (Counted r b) (Counted r' b')
| alike_foreign r r' f : is_given f -> alike (Foreign r f) (Foreign r' f)
| alike_code t : alike (HeldClosure t []) (HeldClosure t [])
| alike_variable t x b b' e e' :
    alike b b' -> alike (HeldClosure t e) (HeldClosure t e') ->
    alike (HeldClosure t ((x, b) :: e)) (HeldClosure t ((x, b') :: e')).

Inductive same_arguments : frames -> frames -> Prop :=
| no_argument : same_arguments (Exit 0) (Exit 0)
| one_more_argument b b' s s' :
    is_counted b = true -> alike b b' -> same_arguments s s' -> same_arguments (Pushed b s) (Pushed b' s').

Inductive same_call : state -> state -> Prop :=
| same_start b b' s s' :
    alike b b' -> same_arguments s s' -> same_call (State 1 (At b s)) (State 1 (At b' s')).

End Alike.

Definition is_return (v : value) (st : state) := position st = At (HeldValue v) (Exit 0).

Section Rules.
Context `{Overflow} `{Program} {key : Type}.

Variable is_given : unknown_function -> Prop.

(** The calls that may be made, the states at which they start, and how they may end. *)
Variable may_call : key -> Prop.
Variable starts : key -> state -> Prop.
Variable starts_pair : key -> state -> state -> Prop.
Variable answers : key -> ending -> (nat -> nat) -> Prop.

Variable W : walking.
(** A call from this state has returned this value, earlier on the way. Only [by_call] says so. *)
Variable has_returned : state -> value -> Prop.

Definition after (T : spent) st (Q : state -> spent -> Prop) := W st (fun last U => Q last (T ++ U)).

(** The rules [try] and [escape]. A by-name argument is walked once, on a new exit. If it does not
    come there, the call is made with some value [v], and the state that it came to is noted. *)
Fixpoint try (n : nat) (slots : list slot_kind) (next : list passed_argument -> Prop) : Prop :=
  match slots with
  | [] => next []
  | Chained b :: slots =>
      exists T b', skips b T b' /\ try n slots (fun others => next (Passed b b' T None :: others))
  | Unknown b :: slots =>
      exists f T, is_foreign f b T /\ try n slots (fun others => next (Passed b b T None :: others))
  | ByName b :: slots =>
      W (State (S n) (At b (Exit n))) (fun last T => exists v escaped,
        (position last = At (HeldValue v) (Exit n) /\ escaped = None \/ escaped = Some last) /\
        try n slots (fun others => next (Passed b (HeldValue v) T escaped :: others)))
  end.

(** After each ending of a call, the walk goes on from that ending and from each escape. *)
Definition makes_call n b s Q (arguments : list passed_argument) :=
  exists callee channels b' s', let first := State (length channels) (At b' s') in
    may_call callee /\ starts callee first /\
    capture arguments channels b b' /\ pass arguments channels s s' /\
    forall how counts next, answers callee how counts -> come_back channels how = Some next ->
      (forall v, how = Leaves 0 v -> has_returned first v) ->
      after (bill arguments counts) (State n next) Q /\
      forall p st, In p arguments -> escape p = Some st -> after (bill arguments counts) st Q.

(** The arguments of an unknown function are all data. Each is paid for at its rate, and the walk
    goes on from each result of the function's type and from each escape. *)
Definition calls_foreign n resource f s Q (arguments : list passed_argument) :=
  let T := [(resource, 1)] ++ bill arguments (rate_counts f) in
  exists values rest,
    s = fold_right Pushed rest (map source arguments) /\ map target arguments = map HeldValue values /\
    accepts f values /\
    (forall result, may_give f result -> (result = None -> rest = Empty) /\
       after T (State n (match result with Some v => At (HeldValue v) rest | None => Stopped end)) Q) /\
    forall p st, In p arguments -> escape p = Some st -> after T st Q.

(** Inside a pair: the [second] call starts when the [first] has returned. Either may stop. *)
Definition walk_pair (first second : state) (allowed : ending -> (nat -> nat) -> Prop) :=
  let on_return (next : value -> spent -> Prop) last T :=
    position last = Stopped /\ allowed Stops (amount T) \/ exists v, is_return v last /\ next v T in
  W first (on_return (fun v T => after T second (on_return (fun w U => allowed (Both v w) (amount U))))).

Record is_walk : Prop := {
  by_arrival st (Q : state -> spent -> Prop) : Q st [] -> W st Q;
  by_transition n b s T next Q :
    walk_step b s = Some (T, next) -> after T (State n next) Q -> W (State n (At b s)) Q;
  by_call n b s slots Q : try n slots (makes_call n b s Q) -> W (State n (At b s)) Q;
  by_foreign n r f s slots Q : try n slots (calls_foreign n r f s Q) -> W (State n (At (Foreign r f) s)) Q;
  (** The pair costs nothing, and the walk goes on only from its ending with the two known results. *)
  by_pair both first first' v second second' w st Q :
    has_returned first v -> has_returned second w ->
    same_call is_given first first' -> same_call is_given second second' ->
    may_call both -> starts_pair both first' second' ->
    (forall counts, answers both (Both v w) counts -> W st Q) -> W st Q;
}.

End Rules.
