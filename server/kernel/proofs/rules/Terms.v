(** Core terms, data declarations and values: [term.rs] and [data.rs]. Every name is a number. *)

From Coq Require Export ZArith Arith Bool Lia List.
Export ListNotations.

(** A bound in measures may mark the operations whose overflow it reports. The machine ignores that. *)
Inductive operation :=
| Add (marked : bool) | Subtract (marked : bool) | Multiply (marked : bool) | Divide | Remainder
| Less | LessOrEqual | Equal | Greater | GreaterOrEqual | NotEqual.

Inductive pattern :=
| Constructor (data constructor : nat) (binders : list nat)
| Any (binder : nat).

Inductive term :=
| Var (x : nat)
| Global (name : nat)
| Lambda (x : nat) (body : term)
| App (function argument : term)
| Mu (a : nat) (body : term)
| Name (a : nat) (body : term)
| AssumedName (body : term)
| Literal (n : Z)
| Operator (o : operation) (left right : term)
| Construct (data constructor : nat) (fields : list term)
| Match (scrutinee : term) (arms : list (pattern * term))
| LetStrict (x : nat) (bound body : term)
| Tick (body : term)
| Undefined.

Inductive field_size := Part | Size (at_ : nat).

Inductive field :=
| FieldInt
| FieldParameter (at_ : nat)
| FieldMember (data : nat)
| FieldData (data : nat) (sizes : list field_size) (arguments : list field).

Fixpoint is_recursive (f : field) : bool :=
  match f with
  | FieldInt | FieldParameter _ => false
  | FieldMember _ => true
  | FieldData _ sizes arguments =>
      existsb (fun s => match s with Part => true | Size _ => false end) sizes
      || existsb is_recursive arguments
  end.

Class Program := {
  (** An assumed name has no body. *)
  body : nat -> option term;
  (** The fields of each constructor of each data type, from type 1 on. *)
  declarations : list (list (list field));
}.

(** Type 0 is [Bool]. *)
Definition constructors `{Program} (data : nat) : list (list field) :=
  nth data ([[]; []] :: declarations) [].

Inductive value :=
| Integer (n : Z)
| Constructed (data constructor : nat) (fields : list value).

Definition boolean (b : bool) := Constructed 0 (Nat.b2n b) [].

Definition wrap (n : Z) : Z := ((n + 2 ^ 63) mod 2 ^ 64 - 2 ^ 63)%Z.

(** Coq's division floors, with [a / 0 = 0] and [a mod 0 = a], as the language's does. *)
Definition operate (o : operation) (a b : Z) : value :=
  match o with
  | Add _ => Integer (wrap (a + b))
  | Subtract _ => Integer (wrap (a - b))
  | Multiply _ => Integer (wrap (a * b))
  | Divide => Integer (wrap (a / b))
  | Remainder => Integer (a mod b)
  | Less => boolean (a <? b)
  | LessOrEqual => boolean (a <=? b)
  | Equal => boolean (a =? b)
  | Greater => boolean (b <? a)
  | GreaterOrEqual => boolean (b <=? a)
  | NotEqual => boolean (negb (a =? b))
  end%Z.

Definition is_comparison (o : operation) : bool :=
  match o with Add _ | Subtract _ | Multiply _ | Divide | Remainder => false | _ => true end.

(** The newest binding of a name. *)
Fixpoint lookup {T} (x : nat) (bindings : list (nat * T)) : option T :=
  match bindings with
  | [] => None
  | (y, found) :: older => if x =? y then Some found else lookup x older
  end.

(** [f 0 + … + f (n - 1)] *)
Fixpoint sum (n : nat) (f : nat -> nat) : nat :=
  match n with 0 => 0 | S m => sum m f + f m end.
