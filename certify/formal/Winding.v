(* The winding number of a closed chain of segments, as the signed crossings of a ray to the right.
   A point that moves continuously changes it only by meeting the chain. *)
Require Export Shapes.

Definition total {A} (f : A -> Z) := fold_right (fun a => Z.add (f a)) 0%Z.
Definition closed {A} (chain : list (A * A)) :=
  forall g, total (fun e => g (snd e) - g (fst e))%Z chain = 0%Z.
Definition sides {A} (ring : list A) := match ring with [] => [] | a :: rest => combine ring (rest ++ [a]) end.
Lemma sides_closed {A} (ring : list A) : closed (sides ring).
Proof.
  intros g. destruct ring as [|z ring]; [easy|]. rewrite <- (Z.sub_diag (g z)). unfold sides.
  generalize z at 1 4. induction ring as [|b ring IH]; intros a; [simpl; lia|].
  specialize (IH b). simpl in *. lia.
Qed.

Definition crossing q a b := let side := cross (b -. a) (q -. a) in
  match Y q <? Y a, Y q <? Y b with
  | false, true => Z.b2z (0 <? side) | true, false => Z.opp (Z.b2z (side <? 0)) | _, _ => 0%Z end.
Notation chain := (list (point' * point')).
Definition winding (c : chain) q := total (fun e : point' * point' => crossing q (fst e) (snd e)) c.
Definition off q a b := forall u, 0 <= u <= 1 -> q <> mix a b u.

Lemma off_facts p a b : off p a b ->
  (Y a < Y b -> Y a <= Y p <= Y b -> cross (b -. a) (p -. a) <> 0) /\
  (Y b < Y a -> Y b <= Y p <= Y a -> cross (b -. a) (p -. a) <> 0) /\
  (Y a = Y p -> Y b = Y p -> ~ (X a <= X p <= X b) /\ ~ (X b <= X p <= X a)).
Proof.
  intros H. repeat split.
  - intros L (u & U & E)%share C. apply (H u U), same_point; unfold mix, along; plane; [rewrite E in C; nra|lra].
  - intros L (u & U & E)%share C. apply (H (1 - u)); [lra|].
    apply same_point; unfold mix, along; plane; [rewrite E in C; nra|lra].
  - intros (u & U & E)%share. apply (H u U), same_point; unfold mix, along; plane; nra.
  - intros (u & U & E)%share. apply (H (1 - u)); [lra|]. apply same_point; unfold mix, along; plane; nra.
Qed.

(* From p to a near point q, an edge's count changes only as the ray passes one of its ends. *)
Definition passed p q v := if X p <? X v then (Z.b2z (Y q <? Y v)%R - Z.b2z (Y p <? Y v)%R)%Z else 0%Z.
Lemma crossing_near f t a b : steady f t -> off (f t) a b -> near t (fun x =>
  (crossing (f x) a b - crossing (f t) a b = passed (f t) (f x) b - passed (f t) (f x) a)%Z).
Proof.
  intros C (A & B & L)%off_facts.
  assert (K : forall g c, continuity_pt g t -> near t (fun x => (g t < c -> g x < c) /\ (c < g t -> c < g x))).
  { intros g c G. apply (near_with _ _ _ (near_less g (fun _ => c) t G ltac:(continuous))),
      (near_with _ _ _ (near_less (fun _ => c) g t ltac:(continuous) G)), near_all. tauto. }
  apply (near_with _ _ _ (K _ (Y a) (proj2 C))), (near_with _ _ _ (K _ (Y b) (proj2 C))),
    (near_with _ _ _ (K (fun x => cross (b -. a) (f x -. a)) 0 ltac:(plane; continuous))), near_all.
  intros x. generalize (f x). set (p := f t) in *. clearbody p. clear - A B L. intros q [] [] [].
  assert (EA : Y a = Y p -> cross (b -. a) (p -. a) = (Y b - Y a) * (X a - X p)) by (plane; intros ->; ring).
  assert (EB : Y b = Y p -> cross (b -. a) (p -. a) = (Y b - Y a) * (X b - X p)) by (plane; intros ->; ring).
  unfold crossing, passed. set (c := cross _ (p -. a)) in *. set (d := cross _ (q -. a)) in *. clearbody c d.
  destruct (Rtotal_order (Y a) (Y p)) as [|[E|]], (Rtotal_order (Y b) (Y p)) as [|[F|]];
    repeat match goal with
    | H : ?P -> _ |- _ => (let K := fresh in assert (K : P) by lra; specialize (H K); clear K) ||
        (let K := fresh in assert (K : ~ P) by lra; clear H K) end;
    order; try reflexivity; exfalso; nra.
Qed.

Lemma winding_near (c : chain) f t : closed c -> steady f t ->
  (forall e : point' * point', In e c -> off (f t) (fst e) (snd e)) ->
  near t (fun x => winding c (f x) = winding c (f t)).
Proof.
  intros Z C O. eapply near_with. { apply near_list with (l := c). intros e I. exact (crossing_near _ _ _ _ C (O e I)). }
  apply near_all. intros x H. apply Z.sub_move_0_r. rewrite <- (Z (fun v => passed (f t) (f x) v)).
  clear - H. unfold winding. induction c as [|e c IH]; [easy|]. cbn [total fold_right].
  pose proof (H e (in_eq _ _)). specialize (IH (fun a I => H a (in_cons _ _ _ I))). unfold total in *. lia.
Qed.
Theorem winding_kept (c : chain) f : closed c -> (forall t, steady f t) ->
  (forall t (e : point' * point'), In e c -> off (f t) (fst e) (snd e)) ->
  forall a b, winding c (f a) = winding c (f b).
Proof.
  intros Z C O a b. apply (connected (fun t => winding c (f a) = winding c (f t))) with a; [|easy].
  intros t. apply (near_with _ _ _ (winding_near c f t Z (C t) (O t))), near_all. now intros x ->.
Qed.

Definition crossing' q a b := low <- less' (Y' q) (Y' a);; high <- less' (Y' q) (Y' b);;
  match low, high with
  | false, true => l <- less' zero (cross' (minus' b a) (minus' q a));; Some (Z.b2z l)
  | true, false => r <- less' (cross' (minus' b a) (minus' q a)) zero;; Some (- Z.b2z r)%Z
  | _, _ => Some 0%Z end.
Fixpoint winding' (c : chain) q := match c with
  [] => Some 0%Z | e :: c => a <- crossing' q (fst e) (snd e);; b <- winding' c q;; Some (a + b)%Z end.
Lemma crossing_ok (q a b : point') : agrees (crossing' q a b) (crossing q a b).
Proof.
  do 2 (eapply agrees_then; [apply less_ok|]). unfold crossing. cbn [real_point Y].
  destruct (Y' q <? Y' a), (Y' q <? Y' b); try (eapply agrees_then; [apply less_ok|]); now apply agrees_now.
Qed.
Lemma winding_ok c (q : point') : agrees (winding' c q) (winding c q).
Proof.
  induction c; [now apply agrees_now|]. cbn [winding']. eapply agrees_then; [apply crossing_ok|].
  eapply agrees_then; [eassumption|]. now apply agrees_now.
Qed.
