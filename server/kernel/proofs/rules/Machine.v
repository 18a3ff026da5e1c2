(** The K machine and its prices: [eval/src/machine/mod.rs] and [cost.rs]. *)

From Bllp Require Export Terms.

Inductive entry :=
| Closure (t : term) (e : list (nat * entry))
| Evaluated (v : value)
| Captured (s : stack)

with stack :=
(** Only the stack on which the run began is [initial]. No transition looks at that. *)
| Bottom (initial : bool)
| Push (t : term) (e : list (nat * entry)) (rest : stack)
| AwaitLeft (o : operation) (right : term) (e : list (nat * entry)) (rest : stack)
| AwaitRight (o : operation) (left : value) (rest : stack)
| AwaitField (data constructor : nat) (done : list value) (todo : list term)
    (e : list (nat * entry)) (rest : stack)
| AwaitLet (x : nat) (body : term) (e : list (nat * entry)) (rest : stack)
| AwaitMatch (arms : list (pattern * term)) (e : list (nat * entry)) (rest : stack).

Definition environment := list (nat * entry).

Inductive configuration :=
| Enter (t : term) (e : environment) (s : stack)
| Give (v : value) (s : stack).

Inductive outcome :=
| Returned (initial : bool) (v : value)
| Function
| AtAssumed
| AtUndefined
| Stuck.

(** A row of the price table, or the return of a value to a frame. *)
Inductive transition :=
| OnVariable | OnCall | OnApplication | OnLambda | OnMu | OnName | OnMatch
| OnConstructor (fields : nat) | OnLiteral | OnOperator | OnTick | OnReturn.

Inductive move := Next (paid : transition) (c : configuration) | Halt (o : outcome).

(** Binds from left to right, so the last name is the newest. *)
Fixpoint bind_all {T U} (kind : T -> U) (xs : list nat) (ts : list T) (older : list (nat * U)) :=
  match xs, ts with
  | x :: xs, t :: ts => bind_all kind xs ts ((x, kind t) :: older)
  | _, _ => older
  end.

(** The first arm that fits, with its environment. *)
Fixpoint select (v : value) (arms : list (pattern * term)) (e : environment) :=
  match arms, v with
  | [], _ => None
  | (Any x, t) :: _, _ => Some (t, (x, Evaluated v) :: e)
  | (Constructor d c xs, t) :: others, Constructed d' c' fields =>
      if (d =? d') && (c =? c') then Some (t, bind_all Evaluated xs fields e)
      else select v others e
  | _ :: others, Integer _ => select v others e
  end.

Definition next_field d c done todo e s :=
  match todo with
  | [] => Give (Constructed d c done) s
  | t :: todo => Enter t e (AwaitField d c done todo e s)
  end.

Section Machine.
Context `{Program}.

Definition enter (t : term) (e : environment) (s : stack) : move :=
  match t with
  | Var x =>
      match lookup x e with
      | Some (Closure u e') => Next OnVariable (Enter u e' s)
      | Some (Evaluated v) => Next OnVariable (Give v s)
      | _ => Halt Stuck
      end
  | Global name =>
      match body name with Some u => Next OnCall (Enter u [] s) | None => Halt AtAssumed end
  | App f u => Next OnApplication (Enter f e (Push u e s))
  | Lambda x t =>
      match s with
      | Push u e' rest => Next OnLambda (Enter t ((x, Closure u e') :: e) rest)
      | Bottom _ => Halt Function
      | _ => Halt Stuck
      end
  | Mu a t => Next OnMu (Enter t ((a, Captured s) :: e) (Bottom false))
  | Name a t =>
      match s, lookup a e with
      | Bottom _, Some (Captured s') => Next OnName (Enter t e s')
      | _, _ => Halt Stuck
      end
  | AssumedName t =>
      match s with Bottom _ => Next OnName (Enter t e (Bottom false)) | _ => Halt Stuck end
  | Literal n => Next OnLiteral (Give (Integer n) s)
  | Operator o l r => Next OnOperator (Enter l e (AwaitLeft o r e s))
  | Construct d c fields => Next (OnConstructor (length fields)) (next_field d c [] fields e s)
  | Match t arms => Next OnMatch (Enter t e (AwaitMatch arms e s))
  | LetStrict x t u => Next OnMatch (Enter t e (AwaitLet x u e s))
  | Tick t => Next OnTick (Enter t e s)
  | Undefined => Halt AtUndefined
  end.

Definition give (v : value) (s : stack) : move :=
  match s with
  | Bottom initial => Halt (Returned initial v)
  | Push _ _ _ => Halt Stuck
  | AwaitLeft o r e rest => Next OnReturn (Enter r e (AwaitRight o v rest))
  | AwaitRight o l rest =>
      match l, v with
      | Integer a, Integer b => Next OnReturn (Give (operate o a b) rest)
      | _, _ => Halt Stuck
      end
  | AwaitField d c done todo e rest => Next OnReturn (next_field d c (done ++ [v]) todo e rest)
  | AwaitLet x t e rest => Next OnReturn (Enter t ((x, Evaluated v) :: e) rest)
  | AwaitMatch arms e rest =>
      match select v arms e with
      | Some (t, e') => Next OnReturn (Enter t e' rest)
      | None => Halt Stuck
      end
  end.

Definition step (c : configuration) : move :=
  match c with Enter t e s => enter t e s | Give v s => give v s end.

(** The first [fuel] transitions, and the outcome if the machine halts in that time. *)
Fixpoint run (fuel : nat) (c : configuration) : list transition * option outcome :=
  match fuel, step c with
  | _, Halt o => ([], Some o)
  | 0, _ => ([], None)
  | S fuel, Next paid c' => let (trace, o) := run fuel c' in (paid :: trace, o)
  end.

Definition start (t : term) := Enter t [] (Bottom true).

End Machine.

(** What each transition costs when it is made. *)
Class Prices := { charge : transition -> nat }.

Definition cost (prices : Prices) (trace : list transition) : nat := list_sum (map charge trace).

(** The price of a construct includes the returns to its frame. *)
Definition price `{Prices} (construct : transition) : nat :=
  charge construct + match construct with
                     | OnMatch => charge OnReturn
                     | OnOperator => 2 * charge OnReturn
                     | OnConstructor fields => fields * charge OnReturn
                     | _ => 0
                     end.

Definition machine : Prices := {| charge t := match t with OnTick => 0 | _ => 1 end |}.

Definition steps : Prices :=
  {| charge t := match t with
                 | OnLambda | OnMu | OnName | OnMatch | OnConstructor _ | OnOperator => 1
                 | _ => 0
                 end |}.

Definition ticks : Prices := {| charge t := match t with OnTick => 1 | _ => 0 end |}.
