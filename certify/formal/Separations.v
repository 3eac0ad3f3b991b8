(* That a scene is well formed, and that its separations are at least as stated. *)
Require Export Shapes.

Definition positions' s := starts' s ++ targets' s.
Lemma positions_ok (s : scene') p : In p (positions s) -> exists q : point', real_point q = p /\ In q (positions' s).
Proof. unfold positions. cbn [real_scene starts targets]. rewrite <- map_app. apply in_map_iff. Qed.

Definition far (d : num) p q := (d <=' zero) ||| (d * d <=' squared' p q).
Lemma far_ok d (p q : point') : far d p q = true -> d <= distance p q.
Proof. intros [H%le_ok|H%le_ok]%either; [pose proof (distance_nonneg p q); values; lra|exact (at_least _ p q H)]. Qed.
Fixpoint all_pairs (f : point' -> point' -> bool) l :=
  match l with [] => true | p :: l => every (f p) l &&& all_pairs f l end.
Lemma all_pairs_ok f (P : point -> point -> Prop) l : (forall p q : point', f p q = true -> P p q) ->
  all_pairs f l = true -> ForallOrdPairs P (map real_point l).
Proof.
  intros F. induction l as [|p l IH]; [constructor|]. intros [E H]%both. constructor; [|auto].
  apply Forall_forall. intros ? (q & <- & I)%in_map_iff. apply F, (every_ok _ _ E q I).
Qed.

Definition rho_check s rho := let d := (rho * radius' s)%num in
  all_pairs (fun p q => far d p q ||| same' p q) (positions' s).
Theorem rho_sound (s : scene') (rho : num) : rho_check s rho = true -> rho_at_least s rho.
Proof.
  intros H%(all_pairs_ok _ (fun p q => p <> q -> rho * radius s <= distance p q)).
  - unfold positions' in H. rewrite map_app in H. intros p q P Q N.
    destruct (ForallOrdPairs_In H p q P Q) as [|[|]]; [easy|auto|rewrite distance_sym; auto].
  - intros p q [F%far_ok|E%same_ok]%either N; [exact F|easy].
Qed.

(* Every start and target is at least d from every wall. *)
Definition all_clear s (d : num) := let ws := map (fun w : wall => let r := (d + snd w)%num in
    (fst w, r, box_of (fst w) r)) (walls s) in
  every (fun p => let b := capsule p p zero in every (fun '(e, r, a) =>
    (r <=' zero) ||| (zero <=' r) &&& (separate b a ||| always (reason (off_edge (still p) e r)))) ws) (positions' s).
Lemma all_clear_ok (s : scene') d p : all_clear s d = true -> In p (positions s) -> clear_by s d p.
Proof.
  intros H (q & <- & I)%positions_ok. apply walls_ok. intros w W u U.
  destruct (either _ _ (every_ok _ _ (every_ok _ _ H q I) _ (in_map _ _ _ W)))
    as [L%le_ok|[L%le_ok [F|F]%either]%both].
  - pose proof (distance_nonneg q (along (fst w) u)). values. lra.
  - pose proof (separate_ok _ _ _ _ _ _ F (point_box q zero) (box_ok _ _ u U) (Rle_refl 0) L). values. lra.
  - apply (off_edge_ok (still q) (fst w) (d + snd w) 0); [|apply still_ok|easy]. apply claim_ok, always_ok; [exact F|lra].
Qed.
Definition omega_check s omega := all_clear s (omega * radius' s).
Theorem omega_sound (s : scene') (omega : num) : omega_check s omega = true -> omega_at_least s omega.
Proof. intros H p. exact (all_clear_ok s _ p H). Qed.

Definition fit_check s := let spread := all_pairs (far (two * radius' s)) in
  (zero <' radius' s) &&& Nat.eqb (count s) (length (targets' s)) &&& spread (starts' s) &&&
  spread (targets' s) &&& every (free' s) (positions' s) &&& all_clear s (radius' s).
Theorem fit_sound (s : scene') : fit_check s = true -> well_formed s.
Proof.
  intros [[[[[L%lt_ok N%Nat.eqb_eq]%both A]%both B]%both F]%both C]%both.
  split; [exact L|]. split; [simpl; now rewrite !map_length|].
  do 2 (split; [eapply all_pairs_ok; [|eassumption]; apply (far_ok (two * radius' s))|]).
  intros p I. split; [|now apply (all_clear_ok s)]. apply positions_ok in I as (q & <- & I).
  apply free_ok, (every_ok _ _ F q I).
Qed.
